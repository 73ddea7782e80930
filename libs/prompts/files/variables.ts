import { isRecord, parseYaml, type TextProblem } from "../../base/text/index.ts";
import { formatNumber } from "../../base/wording.ts";
import type { Variables } from "../context.ts";
import { LIMITS } from "../limits.ts";
import { type Problem, quote, Report } from "../problem.ts";
import { readText, type RepositoryFile } from "./repository-file.ts";

type Fault = Omit<TextProblem, "line">;

const NAME = new RegExp(`^[\\w-]{1,${LIMITS.variableName}}$`);

/** A variable's name as it is compared. People also type it as it stands in a prompt. */
export const variableName = (typed: string) =>
  typed
    .trim()
    .toLowerCase()
    .replace(/^\{?var\.(.*?)\}?$/, "$1");

/** The rules for a default, and for a server's own value. `others` is how many are set beside it. */
export function checkVariable(name: string, value: string, others: number): Fault | undefined {
  if (!NAME.test(name)) {
    const suggestion = `Use up to ${LIMITS.variableName} of the letters a to z, digits, _ and -.`;
    return { message: `${quote(name)} can't be a variable's name.`, suggestion };
  }
  if (value.length > LIMITS.variableValue) {
    const message = `The value of ${name} is longer than ${formatNumber(LIMITS.variableValue)} characters.`;
    return { message, suggestion: "Shorten it, or put the text in a prompt." };
  }
  if (value.includes("\0") || !value.isWellFormed())
    return { message: `The value of ${name} isn't text.`, suggestion: "Type it again." };
  if (others < LIMITS.variables) return undefined;
  return { message: `There can be no more than ${LIMITS.variables} variables.`, suggestion: "Remove one." };
}

/** The defaults in variables.yaml. An entry with an error is left out, and the others work. */
export function readDefaults(file: RepositoryFile): { defaults: Variables; problems: Problem[] } {
  const report = new Report(file.path);
  const defaults = new Map<string, string>();
  const suggestion = 'Write one "name: value" a line, and quote a value that starts with [ or {.';

  const yaml = parseYaml(readText(file, report) ?? "", { scalarsAsText: true });
  if (!yaml.ok) report.error(yaml.problem);
  else if (isRecord(yaml.value)) {
    for (const warning of yaml.warnings) report.warn(warning);
    for (const [key, written] of Object.entries(yaml.value)) {
      if (report.isFull) break;
      const name = variableName(key);
      const value = written ?? "";
      const fault =
        typeof value === "string"
          ? checkVariable(name, value, defaults.size)
          : { message: `The value of ${quote(key)} isn't text.`, suggestion };
      if (fault) report.error({ line: yaml.lineOf(key), ...fault });
      else if (typeof value === "string") defaults.set(name, value.trim());
    }
  } else if (yaml.value) report.error({ line: 1, message: "The file isn't a map of variables.", suggestion });
  return { defaults: Object.fromEntries(defaults), problems: report.problems };
}

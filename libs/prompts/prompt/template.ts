import { closest, lineCounter } from "../../base/text/index.ts";
import { quote, type Report, suggest } from "../problem.ts";
import { type CustomVariable, customVariable, TEXT_VARIABLES, type TextVariable } from "./variables.ts";

/** Text cut at its variables, so that rendering never scans. Included fragments are shared, not copied. */
export type Template = readonly (string | TextVariable | Template)[];

const PLACEHOLDER = /\{\{([^{}\n"]{1,60})\}\}|\{((?:var\.)?[\w-]{1,32})\}/g;
const CUSTOM = /^var\.([\w-]{1,32})$/;
const VARIABLE_BY_NAME = new Map(TEXT_VARIABLES.map((variable) => [variable.name, variable]));
const NAMES = [...VARIABLE_BY_NAME.keys()];
/** Shorter words are too easily near a variable by chance, as `{name}` is to `{date}`. */
const MIN_MISSPELT_LENGTH = 6;
/** Limited, because each unknown name is compared with every variable. */
const MAX_SPELLING_CHECKS = 20;

/** Unknown variables go to `report`, counting lines from `firstLine`. */
export function compileTemplate(text: string, report?: Report, firstLine = 1): Template {
  const parts: (string | TextVariable)[] = [];
  const lineAt = lineCounter(text, firstLine);
  let taken = text.length - text.trimStart().length;
  let checks = 0;
  // Single braces may be the author's own, so only what looks like a slip is reported.
  const isMisspelt = (name: string) =>
    name.length >= MIN_MISSPELT_LENGTH && checks++ < MAX_SPELLING_CHECKS && closest(name, NAMES);

  for (const { 0: placeholder, 1: doubled, 2: single = "", index } of text.matchAll(PLACEHOLDER)) {
    const name = doubled?.trim() ?? single;
    const key = CUSTOM.exec(name)?.[1]?.toLowerCase();
    const variable = key ? customVariable(key, placeholder, lineAt(index)) : VARIABLE_BY_NAME.get(name);
    if (variable) {
      parts.push(text.slice(taken, index), variable);
      taken = index + placeholder.length;
    } else if (report && !report.isFull && (doubled || isMisspelt(name))) {
      report.warn({
        line: lineAt(index),
        message: `${quote(placeholder)} isn't a variable, so it is sent as typed.`,
        suggestion: suggest(name, NAMES, (known) => `{${known}}`),
      });
    }
  }
  return [...parts, text.slice(taken).trimEnd()].filter((part) => part !== "");
}

/** The uses of `{var.NAME}` in a file's own text, without its includes. */
export const customVariablesOf = (template: Template) =>
  template.filter((part): part is CustomVariable => typeof part !== "string" && "key" in part);

/** Joins templates as paragraphs. */
export function joinTemplates(templates: Template[]): Template {
  const [first = [], ...rest] = templates.filter((template) => template.length > 0);
  return rest.length === 0 ? first : [first, ...rest.flatMap((template) => ["\n\n", template])];
}

/** A template as its author would write it. */
export function templateText(template: Template): string {
  return template
    .map((part) => (typeof part === "string" ? part : "read" in part ? `{${part.name}}` : templateText(part)))
    .join("");
}

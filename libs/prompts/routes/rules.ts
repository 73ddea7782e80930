import { isRecord, type YamlPath } from "../../base/text/index.ts";
import { DIMENSION_BY_NAME } from "../context.ts";
import { quote, suggest } from "../problem.ts";
import { readConditions, type RuleReport, within } from "./conditions.ts";
import { parsePattern } from "./pattern.ts";
import { type Route, SLOTS, type YamlRoutesReader } from "./route.ts";

const KEYS = ["when", "unless", ...SLOTS];
const LABELS = ["name", "description"];

export const RULE_KEYS = [...KEYS, ...LABELS];

/** PATH as a list of rules, tried as written. */
export const readRules: YamlRoutesReader = ({ value, lineOf }, { report: file, twins }) => {
  const rules: unknown[] = Array.isArray(value.routes) ? value.routes : [];
  return rules.flatMap((rule, index): Route[] => {
    const lineAt = (path: YamlPath) => lineOf("routes", index, ...path);
    const report: RuleReport = {
      error: (fault, ...path) => file.error({ line: lineAt(path), ...fault }),
      warn: (fault, ...path) => file.warn({ line: lineAt(path), ...fault }),
    };
    if (!isRule(rule, report)) return [];
    const when = readConditions(rule.when, within(report, "when"));
    const unless = readConditions(rule.unless, within(report, "unless"));
    const origin = { line: lineAt([]) };

    return SLOTS.filter((slot) => slot in rule).flatMap((slot) => {
      const written = rule[slot];
      const pattern =
        typeof written === "string"
          ? parsePattern(written, twins)
          : { message: `${slot} isn't a path.`, suggestion: `Quote it, as in ${slot}: "{type}/${slot}.md".` };
      if ("message" in pattern) return report.error(pattern, slot) ?? [];
      return when && unless ? { slot, pattern, origin, when, unless } : [];
    });
  });
};

function isRule(rule: unknown, report: RuleReport): rule is Record<string, unknown> {
  const keys = isRecord(rule) ? Object.keys(rule) : [];
  // Ignoring a misspelt "when" would apply the rule everywhere.
  const unknown = keys.filter((key) => !RULE_KEYS.includes(key));
  for (const key of unknown) {
    const suggestion = DIMENSION_BY_NAME.has(key) ? 'Indent it below "when:".' : suggest(key, KEYS);
    report.error({ message: `A rule has no key ${quote(key)}.`, suggestion }, key);
  }
  if (unknown.length > 0) return false;
  if (SLOTS.some((slot) => keys.includes(slot))) return true;
  report.error({
    message: "The rule names no prompt.",
    suggestion: 'Give it "system: FILE", "user: FILE" or both.',
  });
  return false;
}

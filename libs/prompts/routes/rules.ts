import { isRecord, type YamlPath } from "../../text/index.ts";
import { DIMENSION_BY_NAME } from "../context.ts";
import { foldPieces } from "../fold.ts";
import { quote, suggest } from "../problem.ts";
import { type Fault, parsePattern, suggestDimension } from "./pattern.ts";
import { type Condition, type Route, SLOTS, type YamlRoutesReader } from "./route.ts";

const KEYS = ["when", "unless", ...SLOTS];
const LABELS = ["name", "description"];

/** Reports an error at a place within one rule. */
type Reject = (fault: Fault, ...path: YamlPath) => undefined;

/** PATH as a list of rules, tried as written. */
export const readRules: YamlRoutesReader = ({ value, lineOf }, { report, twins }) => {
  const rules: unknown[] = Array.isArray(value.routes) ? value.routes : [];
  return rules.flatMap((rule, index): Route[] => {
    const reject: Reject = (fault, ...path) =>
      report.error({ line: lineOf("routes", index, ...path), ...fault });
    if (!isRule(rule, reject)) return [];
    const when = readConditions(rule.when, (fault, ...path) => reject(fault, "when", ...path));
    const unless = readConditions(rule.unless, (fault, ...path) => reject(fault, "unless", ...path));
    const origin = { line: lineOf("routes", index) };

    return SLOTS.filter((slot) => slot in rule).flatMap((slot) => {
      const written = rule[slot];
      const pattern =
        typeof written === "string"
          ? parsePattern(written, twins)
          : { message: `${slot} isn't a path.`, suggestion: `Quote it, as in ${slot}: "{type}/${slot}.md".` };
      if ("message" in pattern) return reject(pattern, slot) ?? [];
      return when && unless ? { slot, pattern, origin, when, unless } : [];
    });
  });
};

function isRule(rule: unknown, reject: Reject): rule is Record<string, unknown> {
  const keys = isRecord(rule) ? Object.keys(rule) : [];
  // Ignoring a misspelt "when" would apply the rule everywhere.
  const unknown = keys.filter((key) => !KEYS.includes(key) && !LABELS.includes(key));
  for (const key of unknown)
    reject({ message: `A rule has no key ${quote(key)}.`, suggestion: suggest(key, KEYS) }, key);
  if (unknown.length > 0) return false;
  if (SLOTS.some((slot) => keys.includes(slot))) return true;
  reject({
    message: "The rule names no prompt.",
    suggestion: 'Give it "system: FILE", "user: FILE" or both.',
  });
  return false;
}

function readConditions(written: unknown, reject: Reject): Condition[] | undefined {
  if (!written) return [];
  if (!isRecord(written))
    return reject({
      message: "The conditions aren't a map.",
      suggestion: "Write them as { channel: help }.",
    });
  const conditions = Object.entries(written).map(([key, names]) =>
    readCondition(key, [names].flat(), (fault) => reject(fault, key)),
  );
  return conditions.every((condition) => condition !== undefined) ? conditions : undefined;
}

function readCondition(key: string, names: unknown[], reject: Reject): Condition | undefined {
  const dimension = DIMENSION_BY_NAME.get(key);
  if (!dimension)
    return reject({ message: `${quote(key)} can't be a condition.`, suggestion: suggestDimension(key) });
  if (names.length === 0 || !names.every(isName)) {
    const suggestion = 'Give a name or a list of names, quoting any that starts with # or *, as in "#help".';
    return reject({ message: `The condition on ${key} isn't a name.`, suggestion });
  }
  return { dimension, anyOf: names.map((name) => foldPieces(name.split(/\*+/))) };
}

function isName(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}

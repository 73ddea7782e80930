import { isRecord, type YamlPath } from "../../base/text/index.ts";
import { type Dimension, DIMENSION_BY_NAME } from "../context.ts";
import { foldName, foldPieces } from "../fold.ts";
import { quote, suggest } from "../problem.ts";
import { type Fault, suggestDimension } from "./pattern.ts";
import type { Condition } from "./route.ts";
import { fillGaps } from "./wildcard.ts";

/** No value is empty. */
const MATCHES_NOTHING = [""];

/** Reports at a place within one rule. */
export interface RuleReport {
  error(fault: Fault, ...path: YamlPath): undefined;
  warn(fault: Fault, ...path: YamlPath): void;
}

export function within(report: RuleReport, key: string): RuleReport {
  return {
    error: (fault, ...path) => report.error(fault, key, ...path),
    warn: (fault, ...path) => report.warn(fault, key, ...path),
  };
}

/** A rule's `when` or `unless`, or nothing if it has an error. */
export function readConditions(written: unknown, report: RuleReport): Condition[] | undefined {
  if (!written) return [];
  if (!isRecord(written)) {
    const suggestion = "Write them as { channel: help }.";
    return report.error({ message: "The conditions aren't a map.", suggestion });
  }
  const conditions = Object.entries(written).map(([key, names]) =>
    readCondition(key, [names].flat(), within(report, key)),
  );
  return conditions.every((condition) => condition !== undefined) ? conditions : undefined;
}

function readCondition(key: string, names: unknown[], report: RuleReport): Condition | undefined {
  const dimension = DIMENSION_BY_NAME.get(key);
  if (!dimension)
    return report.error({
      message: `${quote(key)} can't be a condition.`,
      suggestion: suggestDimension(key),
    });
  if (names.length === 0 || !names.every(isName)) {
    const suggestion = 'Give a name or a list of names, quoting any that starts with # or *, as in "#help".';
    return report.error({ message: `The condition on ${key} isn't a name.`, suggestion });
  }
  return { dimension, anyOf: names.map((name) => readName(name, dimension, report)) };
}

function readName(name: string, dimension: Dimension, report: RuleReport): string[] {
  // Folded, "🎫-*" would be "*", and so match every name.
  if (/[^*]/.test(name) && !foldName(name)) {
    report.warn({
      message: `${quote(name)} matches nothing, because names are compared without their emoji and signs.`,
      suggestion: "Use letters or digits of the name, or a channel's id.",
    });
    return MATCHES_NOTHING;
  }
  const pieces = foldPieces(name.split(/\*+/));
  const { choices } = dimension;
  if (choices && !choices.some((choice) => fillGaps(pieces, choice)))
    report.warn({
      message: `There is no ${dimension.name} ${quote(name)}.`,
      suggestion: suggest(name, choices),
    });
  return pieces;
}

function isName(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}

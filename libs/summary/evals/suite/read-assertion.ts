import { messageOf } from "../../../base/failure.ts";
import { clip } from "../../../base/wording.ts";
import type { Field } from "./fields.ts";
import { type Assertion, type Check, LIST_TYPES, NUMBER_TYPES, TEXT_TYPES } from "./types.ts";

const TYPES = [...TEXT_TYPES, ...LIST_TYPES, ...NUMBER_TYPES].flatMap((type) => [type, `not-${type}`]);

export function readAssertion(field: Field): Assertion | undefined {
  const typed = field.get("type").oneOf(TYPES);
  const check = typed && readCheck(typed.replace(/^not-/, ""), field);
  return check ? { ...check, isNegated: typed.startsWith("not-"), line: field.line } : undefined;
}

function readCheck(name: string, field: Field): Check | undefined {
  const among = <Type extends string>(types: readonly Type[]) => types.find((type) => type === name);
  const [numberType, listType, textType] = [among(NUMBER_TYPES), among(LIST_TYPES), among(TEXT_TYPES)];
  // promptfoo calls a cost's limit its threshold.
  const keys = field.keys(numberType ? ["type", "value", "threshold"] : ["type", "value"]);
  const given = field.get(numberType && keys.includes("threshold") ? "threshold" : "value");

  if (numberType) {
    const value = readNumber(given, numberType === "cited");
    return value === undefined ? undefined : { type: numberType, value };
  }
  if (listType) return { type: listType, value: readList(given) };
  const value = given.text();
  if (!textType || value === undefined) return undefined;
  if (textType === "regex") checkPattern(value, given);
  return { type: textType, value };
}

function readNumber(field: Field, isShare: boolean): number | undefined {
  const number = typeof field.value === "string" && field.value.trim() ? Number(field.value) : NaN;
  if (Number.isFinite(number) && number >= 0 && (!isShare || number <= 1)) return number;
  return isShare
    ? field.error("The assertion needs a share from 0 to 1.", "Write value: 0.8 for 80%.")
    : field.error("The assertion needs a number of 0 or more.", "Write it as its value, with no unit.");
}

function readList(field: Field): string[] {
  // As in promptfoo, one text is a list with commas.
  const texts =
    typeof field.value === "string"
      ? (field.text() ?? "").split(",").flatMap((text) => text.trim() || [])
      : field.items().flatMap((item) => item.text() ?? []);
  if (texts.length === 0)
    field.error("The assertion has nothing to look for.", "Write value: [one, another].");
  return texts;
}

function checkPattern(pattern: string, field: Field): void {
  try {
    RegExp(pattern);
  } catch (error) {
    const cause = clip(messageOf(error).split(": ").at(-1) ?? "", 100);
    field.error(
      `The regular expression is invalid: ${cause}.`,
      "Write it as in JavaScript, without slashes.",
    );
  }
}

import { Failure } from "../failure/index.ts";
import type { ValueType } from "./settings.ts";

/** Reads a value as it is typed on a command line or in the environment, where text has no quotes. */
export function parseTyped<Value>(name: string, typed: string, type: ValueType<Value>): Value {
  if (type.accepts(typed)) return typed;
  const value = parseJson(typed);
  if (type.accepts(value)) return value;
  throw new Failure({
    kind: "input",
    code: "INVALID_VALUE",
    message: `"${typed}" is not a valid value for ${name}.`,
    suggestion: `It must be ${type.expected}.`,
  });
}

function parseJson(typed: string): unknown {
  try {
    return JSON.parse(typed);
  } catch {
    // People write numbers that JSON doesn't, such as ".5".
    return Number(typed.trim() || Number.NaN);
  }
}

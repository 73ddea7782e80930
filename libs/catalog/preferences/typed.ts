import { Failure } from "../../base/failure.ts";
import type { ValueType } from "./settings.ts";

/** Reads a value as it is typed on a command line or in the environment, where text has no quotes. */
export function parseTyped<Value>(name: string, typed: string, type: ValueType<Value>): Value {
  const value = interpret(typed, type);
  if (value !== undefined) return value;
  throw new Failure({
    kind: "input",
    code: "INVALID_VALUE",
    message: `"${typed}" is not a valid value for ${name}.`,
    suggestion: `It must be ${type.expected}.`,
  });
}

/** A value of the type, which may have been written as text: `"0.25"` is a number too. */
export function interpret<Value>(given: unknown, type: ValueType<Value>): Value | undefined {
  if (type.accepts(given)) return given;
  const parsed = typeof given === "string" ? parseJson(given) : undefined;
  return type.accepts(parsed) ? parsed : undefined;
}

function parseJson(typed: string): unknown {
  try {
    return JSON.parse(typed);
  } catch {
    // People write numbers that JSON doesn't, such as ".5".
    return Number(typed.trim() || Number.NaN);
  }
}

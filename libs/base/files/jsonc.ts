import { createRequire } from "node:module";
import type { ParseError } from "jsonc-parser";

type Parsed = { ok: true; value: unknown } | { ok: false; line: number; problem: string };

/** Loaded when it is first needed, as most commands meet only plain JSON. */
export const loadJsonc = () =>
  createRequire(import.meta.url)("jsonc-parser") as typeof import("jsonc-parser");

/** Reads JSON that may have comments and trailing commas. An empty text is `undefined`. */
export function parseJsonc(text: string): Parsed {
  try {
    return { ok: true, value: JSON.parse(text) };
  } catch {
    return parseLeniently(text);
  }
}

function parseLeniently(text: string): Parsed {
  const { parse, printParseErrorCode } = loadJsonc();
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  } catch {
    return { ok: false, line: 1, problem: "nesting too deep" };
  }
  const [error] = errors;
  if (!error) return { ok: true, value };
  const problem = printParseErrorCode(error.error)
    .replaceAll(/\B(?=[A-Z])/g, " ")
    .toLowerCase();
  return { ok: false, line: text.slice(0, error.offset).split("\n").length, problem };
}

/** Indents JSON as text, since a long id would lose digits as a number. */
export function formatJson(json: string): string {
  const { applyEdits, format } = loadJsonc();
  return applyEdits(json, format(json, undefined, { insertSpaces: true, tabSize: 2, eol: "\n" })).trim();
}

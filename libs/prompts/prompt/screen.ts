import { lineCounter } from "../../base/text/index.ts";
import { formatNumber } from "../../base/wording.ts";
import { LIMITS } from "../limits.ts";
import { quote, type Report } from "../problem.ts";

const CODE = /\b(?:eval\(|exec\(|__import__\b|os\.system\b|subprocess\.[a-z_]\w*)|<script\b/gi;

export function screenLines(text: string, report: Report): void {
  const long = text.length > LIMITS.lineLength ? text.split("\n").findIndex(isTooLong) : -1;
  if (long >= 0) {
    report.error({
      line: long + 1,
      message: `The line is longer than ${formatNumber(LIMITS.lineLength)} characters.`,
      suggestion: "Break it into shorter lines.",
    });
  }
}

/** Counts lines from `firstLine`. */
export function screenCode(text: string, report: Report, firstLine = 1): void {
  const lineAt = lineCounter(text, firstLine);
  for (const { 0: code, index } of text.matchAll(CODE)) {
    // \b knows only ASCII, and would find a word inside "réeval(".
    if (!code.startsWith("<") && /[\p{L}\p{M}]/u.test(text.charAt(index - 1))) continue;
    report.error({
      line: lineAt(index),
      message: `${quote(code)} looks like code, which a prompt may not hold.`,
      suggestion: "Say it in words, or remove it.",
    });
    if (report.isFull) return;
  }
}

function isTooLong(line: string): boolean {
  // An emoji is one character, but two units of a string's length.
  return line.length > LIMITS.lineLength && Array.from(line).length > LIMITS.lineLength;
}

import { jsonrepair } from "jsonrepair";
import { unfenced } from "./fence.ts";
import { describeData } from "./outline.ts";

/** An object, or a list of objects or strings, that starts a line or follows a colon, perhaps under a fence. */
const JSON_START = /(?<=^|\n|: )(?:```\w{0,5}\s{0,9})?(?=\{\s*(?:["'}]|\w+:|$)|\[\s*(?:[{"]|\]?$))/;
/** About the length of "Here is the summary that you asked for, as JSON:". */
const PREAMBLE_LENGTH = 80;

/** Gives an answer as Markdown, even if it is JSON, whole or cut off. Empty if it says nothing. */
export function asReadableText(answer: string): string {
  const text = answer.trim();
  return rewriteJson(text) ?? unfenced(text).trim();
}

function rewriteJson(text: string): string | undefined {
  const start = JSON_START.exec(text);
  if (!start) return undefined;
  const rest = text.slice(start.index + start[0].length);
  const end = endOfJson(rest);
  // A little JSON within prose is something that the summary quotes.
  if (start.index > 0 && text.length - end > Math.max(end, PREAMBLE_LENGTH)) return undefined;

  const json = rest.slice(0, end).replace(/```$/, "");
  const pieces = [text.slice(0, start.index), describeJson(json), rest.slice(end).replace(/^\s*```/, "")];
  return pieces
    .map((piece) => piece.trim())
    .filter(Boolean)
    .join("\n\n");
}

/** Where prose resumes, after the last bracket that closes a line. */
function endOfJson(text: string): number {
  const closings = [...text.matchAll(/(?:\}|["\n]\s{0,20}\])(?= *(?:\n|```|$))/g)];
  const last = closings.at(-1);
  const end = last ? last.index + last[0].length : text.length;
  return /^\s*[,"{]/.test(text.slice(end)) ? text.length : end;
}

function describeJson(json: string): string {
  try {
    return describeData(JSON.parse(jsonrepair(json)));
  } catch {
    // Beyond repair: keep the words, and lose the punctuation.
    const lines = json
      .replaceAll(/\\n|",\s*(?=")|[{}]/g, "\n")
      .replaceAll(/\\?"/g, "")
      .split("\n");
    return lines
      .map((line) => line.trim())
      .filter((line) => /[\p{L}\p{N}]/u.test(line))
      .join("\n");
  }
}

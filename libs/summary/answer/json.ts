import { jsonrepair } from "jsonrepair";
import { describeData } from "./outline.ts";

const WHOLLY_FENCED = /^```(?:markdown|md|text)?\n((?:(?!```)[^])*)(?:```)?$/i;
/** An object or a list of them, perhaps in a fence, perhaps after a line such as "Here is the summary:". */
const JSON_START = /^([^\n{]{0,200}\n\s*)??(```\w{0,5}\s*)?(?=\{\s*(?:["'}]|\w+:|$)|\[\s*(?:[{"\]]|$))/;
const JSON_FENCE = /```json\n([^]*?)(?:```|$)/i;

/** Gives an answer as Markdown, even if it is JSON, whole or cut off. Empty if it says nothing. */
export function asReadableText(answer: string): string {
  const text = answer.trim();
  const start = JSON_START.exec(text);
  const fence = JSON_FENCE.exec(text);
  // A little JSON within prose is something that the summary quotes.
  const isMostlyFence = fence !== null && fence[0].length > text.length / 2;
  if (start && (!start[1] || !start[2] || isMostlyFence))
    return rewrite(start[1] ?? "", text.slice(start[0].length));
  if (isMostlyFence) return rewrite(text.slice(0, fence.index), text.slice(fence.index + "```json".length));
  return (WHOLLY_FENCED.exec(text)?.[1] ?? text).trim();
}

function rewrite(before: string, rest: string): string {
  const end = endOfJson(rest);
  const after = rest.slice(end).replace(/^\s*```/, "");
  const pieces = [before, describeJson(rest.slice(0, end).replace(/```\s*$/, "")), after];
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

import { characterBoundary } from "../../base/wording.ts";

interface Span {
  start: number;
  end: number;
}

/** What stops working when it is cut in two. */
const INDIVISIBLE = new RegExp(
  [
    /```[^]*?(?:```|(?![^]))/, // a code block
    /`[^`\n]+`/,
    /\[(?:[^[\]\n]|\[[^[\]\n]*\])*\]\([^\s)]*\)/, // a link, whose label may be a citation such as [3]
    /<[^<>\s]+>/, // a mention, a time or a bracketed address
    /https?:\/\/\S+/,
    /\*\*[^*\n]+\*\*/,
    /\|\|[^|]+\|\|/, // a spoiler
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

const ENDS_IN_HEADING = /(?:^|\n)#{1,3} [^\n]*\n*$/;

/** Best first: after a paragraph, a line, a sentence, a word. */
const BREAKS = [/\n{2,}/g, /\n/g, /[.!?] |[。！？]/g, / /g];
/** How far past the limit to look for the end of something that begins before it. */
const LOOKAHEAD = 4000;

/** Cuts Markdown at a sensible place. The head is empty if the text opens with something that can't be cut. */
export function splitAt(text: string, maxLength: number): { head: string; rest: string } {
  if (text.length <= maxLength) return { head: text, rest: "" };
  const end = bestEnd(text.slice(0, maxLength + LOOKAHEAD), maxLength);
  return { head: text.slice(0, end).trimEnd(), rest: text.slice(end).replace(/^\n+/, "") };
}

function bestEnd(text: string, maxLength: number): number {
  const spans = [...text.matchAll(INDIVISIBLE)].map(spanOf);
  const around = (position: number) => spans.find(({ start, end }) => start < position && position < end);
  const latest = around(maxLength)?.start ?? characterBoundary(text, maxLength);

  for (const pattern of BREAKS) {
    const ends = [...text.slice(0, latest).matchAll(pattern)].map((match) => spanOf(match).end);
    const end = ends.findLast((each) => !around(each) && !ENDS_IN_HEADING.test(text.slice(0, each)));
    // A better kind of break isn't worth half of the room.
    if (end !== undefined && end > latest / 2) return end;
  }
  return latest;
}

function spanOf(match: RegExpExecArray): Span {
  return { start: match.index, end: match.index + match[0].length };
}

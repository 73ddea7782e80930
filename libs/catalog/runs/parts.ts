import { estimatePiece } from "../../models/index.ts";
import { type Section, splitIntoSections, splitText } from "../../models/sections/index.ts";

/** Backticks that come again on the line are inline code. */
const FENCE = /^\s*(`{3,}(?=[^`]*$)|~{3,})/;
const HEADING = /^#{1,6}\s/;
const SENTENCE_END = /[.!?。！？]["'”’)\]]?\s*$/;

export interface Line {
  /** In the input's file, from 1. */
  number: number;
  /** With its line break. A line too long for any section is several of these. */
  text: string;
  /** How good a place its start is for a break. */
  pause: number;
}

/** The text of one call. */
export interface Part {
  text: string;
  firstLine: number;
  lastLine: number;
  title?: string | undefined;
  /** The text on either side of it. */
  context?: { before: string; after: string } | undefined;
}

const PAUSES = { inCode: 0, inSentence: 1, sentence: 2, paragraph: 3, heading: 4 };

export function toLines(text: string, firstLine: number): Line[] {
  let opening: string | undefined;
  let previous = "";
  return text.split(/(?<=\n)/).map((line, index) => {
    const pause = opening ? PAUSES.inCode : pauseBetween(previous, line);
    const fence = FENCE.exec(line)?.[1];
    if (!opening) opening = fence;
    // A block may show another block, with a shorter fence or one of the other kind.
    else if (fence?.startsWith(opening) && line.trim() === fence) opening = undefined;
    previous = line;
    return { number: firstLine + index, text: line, pause };
  });
}

function pauseBetween(previous: string, line: string): number {
  if (HEADING.test(line)) return PAUSES.heading;
  if (previous.trim() === "" && line.trim() !== "") return PAUSES.paragraph;
  return SENTENCE_END.test(previous.trimEnd()) ? PAUSES.sentence : PAUSES.inSentence;
}

/** A block of code is one paragraph, whatever blank lines it has. */
export function paragraphsOf(lines: Line[]): Section[] {
  const starts = lines.flatMap(({ pause }, index) =>
    index === 0 || (lines[index - 1]?.text.trim() === "" && pause >= PAUSES.paragraph) ? [index] : [],
  );
  return starts.map((start, index) => ({ start, end: starts[index + 1] ?? lines.length }));
}

/** As few parts as will each fit `budget` tokens, cut at the best pauses. */
export function fitParts(lines: Line[], budget: number): Part[] {
  if (estimatePiece(textOf(lines)) <= budget) return toParts([lines]);
  const pieces = lines.flatMap((line) => cutToFit(line, budget));
  const units = pieces.map(({ text, pause }) => ({ size: estimatePiece(text), pause }));
  return toParts(splitIntoSections(units, budget).map(({ start, end }) => pieces.slice(start, end)));
}

function cutToFit(line: Line, budget: number): Line[] {
  const tokens = estimatePiece(line.text);
  if (tokens <= budget) return [line];
  const length = Math.max(Math.floor((0.9 * line.text.length * budget) / tokens), 2);
  return splitText(line.text, length).flatMap((text, index) =>
    cutToFit({ ...line, text, pause: index === 0 ? line.pause : PAUSES.inSentence }, budget),
  );
}

function toParts(groups: Line[][]): Part[] {
  return groups.flatMap((lines) => {
    const isText = ({ text }: Line) => text.trim() !== "";
    const [first, last] = [lines.find(isText), lines.findLast(isText)];
    if (!first || !last) return [];
    const text = textOf(lines.slice(lines.indexOf(first), lines.indexOf(last) + 1)).replace(/\n$/, "");
    return [{ text, firstLine: first.number, lastLine: last.number }];
  });
}

function textOf(lines: Line[]): string {
  return lines.map(({ text }) => text).join("");
}

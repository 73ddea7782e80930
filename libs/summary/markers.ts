/** The name by which a model cites the message at `index`. */
export const markerOf = (index: number) => `m${index + 1}`;
export const indexOfMarker = (marker: string) => Number(marker.slice(1)) - 1;

/** Any space within a line, such as a no-break one. */
export const SPACE = String.raw`[\p{Zs}\u200B\u2060]`;
/** What stands between the ends of a range. */
export const THROUGH = String.raw`(?:[\p{Pd}−~～]|\.\.\.?|…|to|through|bis|à|tot|до|至|到|から)`;
/** A model that writes in another language joins markers with its own word, so any short one will do. */
const WORD = String.raw`(?:(?:(?!m\d)\p{L}){1,7}(?=${SPACE}?m\d)|(?:and|to)(?=${SPACE}?\d))`;
const JOINT = String.raw`(?:[\p{Pd}−~～…,;&+\/、，；،・]|\.\.\.?|(?:,${SPACE})?${WORD})`;

// This also runs on chat text, so a list must match in only one way: two would take exponential time to fail.
const NUMBERS = String.raw`m\d{1,9}(?:${SPACE}?(?:${JOINT}${SPACE}?)?(?:m|\b)\d{1,9}){0,99}`;
const LEAD_IN = String.raw`(?:\^|(?:see|sources?|refs?|cf\.|e\.g\.,?):?${SPACE})?`;
/** OpenAI's models name the lines of a source after a dagger. */
const LINES = String.raw`(?:†[^\]】］\n]{0,40})?`;
const IN_BRACKETS = String.raw`\\?[\[【［〔（]${SPACE}?${LEAD_IN}${NUMBERS}${LINES}${SPACE}?\\?[\]】］〕）]`;

/**
 * One citation, in any of the ways that models write them: `[m1]`, `[m1, m4]`, `[m1–m4]`, `[see m1]`, `【m1†L2】`.
 * These patterns need the `u` flag.
 */
export const CITATION = String.raw`(?:\[${IN_BRACKETS}\]|${IN_BRACKETS})`;
/** Some small models write these instead. In other answers, it is more likely to be a name or a unit. */
export const PARENTHESIZED_CITATION = String.raw`\(${LEAD_IN}${NUMBERS}\)`;

const ANY_CITATION = new RegExp(CITATION, "giu");

export const hasMarkers = (text: string) => text.search(ANY_CITATION) >= 0;

/** Spaces out whatever in chat text looks like a citation, so that quoting the text can't make one. */
export function withoutMarkers(text: string): string {
  return text.replaceAll(ANY_CITATION, (lookalike) => lookalike.replaceAll(/m(?=\d)/gi, "$& "));
}

/** The name by which a model cites the message at `index`. */
export const markerOf = (index: number) => `m${index + 1}`;

// This also runs on chat text, so a list must match in only one way: two would take exponential time to fail.
const NUMBERS = String.raw`m\d{1,9}(?: ?(?:(?:[,;&、，–—-]|\.\.\.?|, and|and|to) ?)?(?:m|\b)\d{1,9}){0,99}`;
const LEAD_IN = String.raw`(?:\^|(?:see|sources?|refs?|cf\.|e\.g\.,?):? )?`;
const IN_BRACKETS = String.raw`\\?[[【] ?${LEAD_IN}${NUMBERS} ?\\?[\]】]`;

/** One citation, in any of the ways that models write them: `[m1]`, `[m1, m4]`, `[m1–m4]`, `[see m1]`, `【m1】`. */
export const CITATION = String.raw`(?:\[${IN_BRACKETS}\]|${IN_BRACKETS})`;
/** Some small models write these instead. In other answers, it is more likely to be a name or a unit. */
export const PARENTHESIZED_CITATION = String.raw`\(${LEAD_IN}${NUMBERS}\)`;

const ANY_CITATION = new RegExp(CITATION, "gi");

/** Spaces out whatever in chat text looks like a citation, so that quoting the text can't make one. */
export function withoutMarkers(text: string): string {
  return text.replaceAll(ANY_CITATION, (lookalike) => lookalike.replaceAll(/m(?=\d)/gi, "$& "));
}

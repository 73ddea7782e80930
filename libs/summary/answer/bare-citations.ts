import type { Conversation } from "../conversation.ts";
import { hasMarkers } from "../markers.ts";

const NUMBERS = String.raw`\[\d{1,9}(?:(?:, ?|[–-])\d{1,9}){0,99}\]`;
/** Not an index as in `grid[3]`, a link's label or a footnote's own line. */
const BARE_RUN = new RegExp(String.raw`(?<=[\s.,;:!?。）)*])(?<!\n)(?:${NUMBERS}){1,99}(?![(:\]])`, "g");
const EXAMPLE = new RegExp(String.raw`(?<!\w)(?:${NUMBERS}|\[[Nn]\])`);
const FOOTNOTE = /^[-* ]{0,4}\[\d+\]/m;

/**
 * Prompts written for other bots ask for citations like `[3]`, and a model that obeys drops the "m" of its markers.
 * A wrong link is worse than none, so these are read as markers only where they can be nothing else.
 * Gives the function that restores the "m" in a piece of the answer.
 */
export function markerRestorer(
  answer: string,
  prompts: string[],
  { messages }: Conversation,
): (prose: string) => string {
  const isCitingBare =
    !hasMarkers(answer) && prompts.some((prompt) => EXAMPLE.test(prompt)) && !hasOwnNumbering(answer);
  if (!isCitingBare) return (prose) => prose;

  const written = new Set(messages.flatMap(({ text }) => text.match(BARE_RUN) ?? []));
  const isCitation = (run: string) =>
    !written.has(run) && numbersIn(run).every((number) => number >= 1 && number <= messages.length);
  return (prose) => prose.replaceAll(BARE_RUN, (run) => (isCitation(run) ? run.replaceAll("[", "[m") : run));
}

/** A model that lists its references, or counts 1, 2, 3 as it goes, is numbering footnotes and not messages. */
function hasOwnNumbering(answer: string): boolean {
  const numbers = new Set(answer.match(BARE_RUN)?.flatMap(numbersIn));
  return FOOTNOTE.test(answer) || [...numbers].every((number, index) => number === index + 1);
}

const numbersIn = (run: string) => (run.match(/\d+/g) ?? []).map(Number);

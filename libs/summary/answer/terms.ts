import { stopWordsFor } from "../extractive/stop-words.ts";
import { createLexicon, fold, splitWords } from "../extractive/words.ts";

/** How a summary tells who said what. The messages themselves seldom have these words. */
const REPORTING_WORDS = `
  according acknowledged added adds additionally agreed agrees announced answered argued asked asks believed believes
  channel chat claimed clarified commented concluded confirmed considered conversation decided decides decision described
  discussed discusses discussing discussion emphasized explained explains expressed felt finally group highlighted
  indicated introduced meeting member members mentioned mentions message messages moreover noted notes offered opinion
  participant participants plus pointed posted proposal proposed proposes recommended regarding replied reported reports
  requested responded shared shares stated states suggested suggestion suggests talked team topic user users wondered wrote
`;

const withPossessives = (words: string[]) => new Set([...words, ...words.map((word) => `${word}'s`)]);
const REPORTING = withPossessives(REPORTING_WORDS.trim().split(/\s+/));

/** In these scripts two characters are a word's root. In the others, five letters join "moderator" and "moderation". */
const DENSE_SCRIPT = /^[\p{sc=Han}\p{sc=Hangul}]/u;
/** Arabic and Hebrew write "the", "and" and "in" as part of the next word. */
const PREFIX = /^(?:[وفبك]?ال|لل|[ובלמש]?ה|[ובל])(?=.{3})/u;
const ACCENTS = /(?<=[\p{sc=Latin}\p{sc=Greek}])\p{M}+/gu;
const MARKER = /\bm\d+\b/g;
const JOINS = /(?<=\p{L})['’.](?=\p{L}{3})|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{N})(?=\p{L}{2})/gu;

export const wordsIn = (text: string) => splitWords(text).map(fold);

export type Terms = (text: string) => Set<string>;

/** Reads the roots of the words that say what a text is about. `sample` shows which languages' filler to ignore. */
export function termReader(sample: string[], names: string[] = []): Terms {
  const isStopWord = stopWordsFor(sample);
  const inNames = withPossessives(names.flatMap(wordsIn));
  const lexicon = createLexicon((word) => isStopWord(word) || REPORTING.has(word) || inNames.has(word));
  return (text) => {
    const roots = new Set<string>();
    for (const { term } of lexicon(text.replace(MARKER, "").replace(JOINS, " ")))
      if (term) roots.add(rootOf(term));
    return roots;
  };
}

function rootOf(term: string): string {
  if (/^[a-z]+$/.test(term)) return term.slice(0, 5);
  if (DENSE_SCRIPT.test(term)) return term.slice(0, 2);
  return term.normalize("NFD").replaceAll(ACCENTS, "").replace(PREFIX, "").normalize().slice(0, 5);
}

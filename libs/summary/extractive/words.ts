import type { Word } from "./types.ts";

const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*(?:['’.][\p{L}\p{N}]+)*/gu;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
const NAMES_NOTHING = /^(\p{N}{1,3}|\p{sc=Hiragana}+|\p{sc=Latin}{1,2}|\p{sc=Cyrillic}{1,2}|.)$/u;
const ACRONYM = /^\p{Lu}[\p{Lu}\p{N}]$/u;

const dictionary = new Intl.Segmenter("und", { granularity: "word" });

/** The segmenter is needed only for scripts that put no spaces between words, and is much slower than a pattern. */
export function splitWords(text: string): string[] {
  if (!UNSPACED.test(text)) return text.match(WORD) ?? [];
  return Array.from(dictionary.segment(text))
    .filter((part) => part.isWordLike)
    .map((part) => part.segment);
}

export const fold = (word: string) => word.toLowerCase().replace("’", "'");

/** Enough to join "label", "labels" and "labelled", and the cases of a noun in most languages that decline. */
export function stem(word: string): string {
  if (/\p{N}/u.test(word)) return word;
  if (/^[a-z']+$/.test(word)) {
    const root = word.replace(/'s$/, "").replace(/(?<=.{3})(ies|ing|ed|es|e|y|(?<![su])s)$/, "");
    return root.replace(/(.)\1$/, "$1").slice(0, 7);
  }
  if (/^\p{sc=Hangul}{3,}$/u.test(word)) return word.replace(/(에서|으로|[은는이가을를의에도로와과])$/, "");
  return UNSPACED.test(word) ? word : word.replace(/(?<=.{3})[аеиоуыьюя]+[мхй]?$/, "").slice(0, 6);
}

export type Lexicon = (text: string) => Word[];

export function createLexicon(isIgnored: (word: string) => boolean): Lexicon {
  const known = new Map<string, Word>();

  function lookUp(text: string): Word {
    let word = known.get(text);
    if (!word) {
      const folded = fold(text);
      const isEmpty = isIgnored(folded) || (NAMES_NOTHING.test(folded) && !ACRONYM.test(text));
      word = { text, term: isEmpty ? undefined : stem(folded) };
      known.set(text, word);
    }
    return word;
  }
  return (text) => splitWords(text).map(lookUp);
}

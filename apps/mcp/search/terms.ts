import { stemmer } from "stemmer";
import { eng } from "stopword";

const MAX_WORD_LENGTH = 40;
const MAX_QUERY_TERMS = 24;
const FILLER = new Set(eng);

/** The tail keeps C, C++ and C# apart. */
const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*(?:(?:\+\+|#)(?![\p{L}\p{N}]))?/gu;
/** Korean has spaces, but joins its particles to the word. */
const UNSPACED_RUN =
  /([\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]+)/u;
/** Accents, Hebrew points and Arabic vowels, which people leave out when they type. Other scripts' marks are spelling. */
const OPTIONAL_MARKS = /[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]/g;

export function countTerms(text: string): Map<string, number> {
  const words = new Map<string, number>();
  for (const word of text.match(WORD) ?? []) words.set(word, (words.get(word) ?? 0) + 1);

  const counts = new Map<string, number>();
  for (const [word, count] of words) {
    // The last character starts no pair, and a search for it alone must still find it.
    const terms = termsOf(word, (characters) => [...pairsOf(characters), ...characters.slice(-1)]);
    for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + count);
  }
  return counts;
}

/** Leaves out words such as "how" and "the", unless there are no others. */
export function queryTerms(query: string): string[] {
  const words: string[] = query.match(WORD) ?? [];
  const telling = words.filter((word) => !FILLER.has(word.toLowerCase()));
  const terms = (telling.length > 0 ? telling : words).flatMap((word) =>
    termsOf(word, (characters) => (characters.length > 1 ? pairsOf(characters) : characters)),
  );
  return [...new Set(terms)].slice(0, MAX_QUERY_TERMS);
}

export function isUnspaced(term: string): boolean {
  return UNSPACED_RUN.test(term);
}

export function fold(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replaceAll(OPTIONAL_MARKS, "")
    .replaceAll("ß", "ss")
    .normalize();
}

function termsOf(word: string, splitRun: (characters: string[]) => string[]): string[] {
  // Nearly every word is ASCII, which needs none of the slow work below.
  if (/^\w+$/.test(word)) return stemOf(word.toLowerCase());
  return fold(word)
    .split(UNSPACED_RUN)
    .flatMap((part) => (isUnspaced(part) ? splitRun(Array.from(part)) : stemOf(part)));
}

function stemOf(word: string): string[] {
  return word && word.length <= MAX_WORD_LENGTH ? [stemmer(word)] : [];
}

/** Overlapping pairs find a word wherever it stands, while a dictionary splits it one way in a text and another in a query. */
function pairsOf(characters: string[]): string[] {
  return characters.slice(1).map((second, index) => `${characters[index]}${second}`);
}

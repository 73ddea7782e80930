import { languagesOf } from "../extractive/stop-words.ts";

/** Chinese and Japanese share characters, but only Japanese has kana, which therefore count for more. */
const SCRIPTS = [
  { letters: /[\p{sc=Hiragana}\p{sc=Katakana}]/gu, weight: 20 },
  ...["Han", "Hangul"].map((name) => ({ letters: new RegExp(`\\p{sc=${name}}`, "gu"), weight: 4 })),
  // Chat in any script has names and terms in Latin letters.
  ...["Cyrillic", "Greek", "Arabic", "Hebrew", "Devanagari", "Thai"].map((name) => ({
    letters: new RegExp(`\\p{sc=${name}}`, "gu"),
    weight: 2,
  })),
  { letters: /[^\P{L}\p{sc=Latin}]/gu, weight: 1.5 },
  { letters: /\p{sc=Latin}/gu, weight: 1 },
];

/** The place in a list of scripts of the one that a text is mostly in. */
export function scriptOf(text: string): number {
  if (!/[^\P{L}\p{sc=Latin}]/u.test(text)) return SCRIPTS.length - 1;
  const scores = SCRIPTS.map(({ letters, weight }) => (text.match(letters)?.length ?? 0) * weight);
  return scores.indexOf(Math.max(...scores));
}

/** The languages whose commonest words a text has most of. None if it has too few to tell. */
export function likelyLanguages(words: string[]): string[] {
  const hits = new Map<string, number>();
  for (const word of words)
    for (const language of languagesOf(word)) hits.set(language, (hits.get(language) ?? 0) + 1);
  const most = Math.max(2, ...hits.values());
  return [...hits].filter(([, count]) => count > most * 0.75).map(([language]) => language);
}

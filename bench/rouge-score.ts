export interface Rouge {
  rouge1: number;
  rouge2: number;
  rougeL: number;
}

/** As the reference implementation tokenizes, without its optional stemming. */
export const tokenize = (text: string): string[] => text.toLowerCase().match(/[a-z0-9]+/g) ?? [];

const fMeasure = (shared: number, ours: number, theirs: number) =>
  (shared && (2 * shared) / (ours + theirs)) || 0;

const ngrams = (words: string[], n: number) =>
  words.slice(n - 1).map((_, start) => words.slice(start, start + n).join(" "));

function rougeN(candidate: string[], reference: string[], n: number): number {
  const [ours, theirs] = [ngrams(candidate, n), ngrams(reference, n)];
  const unmatched = [...theirs];
  const shared = ours.filter(
    (gram) => unmatched.includes(gram) && unmatched.splice(unmatched.indexOf(gram), 1),
  );
  return fMeasure(shared.length, ours.length, theirs.length);
}

function longestCommonSubsequence(a: string[], b: string[]): number {
  let row = Array.from({ length: b.length + 1 }, () => 0);
  for (const word of a) {
    const next = [0];
    for (const [index, other] of b.entries()) {
      next.push(word === other ? row[index]! + 1 : Math.max(row[index + 1]!, next[index]!));
    }
    row = next;
  }
  return row.at(-1)!;
}

/** F1 scores, from 0 to 1. */
export function rouge(candidate: string[], reference: string[]): Rouge {
  return {
    rouge1: rougeN(candidate, reference, 1),
    rouge2: rougeN(candidate, reference, 2),
    rougeL: fMeasure(longestCommonSubsequence(candidate, reference), candidate.length, reference.length),
  };
}

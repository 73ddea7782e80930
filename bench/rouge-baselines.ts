import { removeStopwords } from "stopword";
import { tokenize } from "./rouge-score.ts";

const DAMPING = 0.85;
const ITERATIONS = 30;

/** Each baseline ranks the sentences: it returns their indexes, best first. */
export const firstN = (sentences: string[]) => [...sentences.keys()];

export function random(sentences: string[], seed: number): number[] {
  let state = seed * 7919;
  const next = () => (state = (state * 48_271) % 2_147_483_647);
  return byScore(sentences.map(next));
}

/** Mihalcea and Tarau (2004): PageRank over word overlap, divided by the logarithms of the sentences' lengths. */
export function textRank(sentences: string[], { dropStopWords }: { dropStopWords: boolean }): number[] {
  const words = sentences.map(tokenize).map((all) => (dropStopWords ? removeStopwords(all) : all));
  const sets = words.map((list) => new Set(list));

  const edges = sets.map((own, from) =>
    sets.flatMap((other, to) => {
      let shared = 0;
      for (const word of own) if (other.has(word)) shared += 1;
      const lengths = Math.log(words[from]!.length) + Math.log(words[to]!.length);
      return from !== to && shared > 0 && lengths > 0 ? [{ to, weight: shared / lengths }] : [];
    }),
  );
  const totals = edges.map((out) => out.reduce((total, { weight }) => total + weight, 0));

  let scores = sentences.map(() => 1);
  for (let round = 0; round < ITERATIONS; round++) {
    const next = sentences.map(() => 1 - DAMPING);
    for (const [from, out] of edges.entries()) {
      for (const { to, weight } of out) next[to]! += (DAMPING * scores[from]! * weight) / totals[from]!;
    }
    scores = next;
  }
  return byScore(scores);
}

const byScore = (scores: number[]) => [...scores.keys()].sort((a, b) => scores[b]! - scores[a]!);

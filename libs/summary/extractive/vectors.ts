import type { Post, Vector } from "./types.ts";

/** How much a term tells: the fewer messages use it, the more. */
export type Rarity = (term: string) => number;

export function countTerms(posts: readonly Post[]): Vector {
  const counts: Vector = new Map();
  for (const { terms } of posts) for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
  return counts;
}

export function rarityIn(posts: readonly Post[]): Rarity {
  const counts = countTerms(posts);
  return (term) => Math.log(1 + posts.length / (counts.get(term) ?? 1));
}

/** What some messages are about, as a vector of length 1. */
export function profile(posts: readonly Post[], rarity: Rarity): Vector {
  const vector = countTerms(posts);
  let squares = 0;
  for (const [term, count] of vector) {
    const weight = (1 + Math.log(count)) * rarity(term);
    vector.set(term, weight);
    squares += weight ** 2;
  }
  const length = Math.sqrt(squares);
  for (const [term, weight] of vector) vector.set(term, weight / length);
  return vector;
}

export function similarity(a: Vector, b: Vector): number {
  if (a.size > b.size) return similarity(b, a);
  return sum(a, ([term, weight]) => weight * (b.get(term) ?? 0));
}

export function sum<Item>(items: Iterable<Item>, valueOf: (item: Item) => number): number {
  let total = 0;
  for (const item of items) total += valueOf(item);
  return total;
}

/** Highest score first. Ties keep their order, so the same chat always gets the same summary. */
export function ranked<Item>(items: Iterable<Item>, scoreOf: (item: Item) => number): Item[] {
  return Array.from(items, (item) => ({ item, score: scoreOf(item) }))
    .sort((a, b) => b.score - a.score)
    .map(({ item }) => item);
}

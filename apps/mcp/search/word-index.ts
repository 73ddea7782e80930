import SearchableMap from "minisearch/SearchableMap";
import { isUnspaced } from "./terms.ts";

/** What a longer word or a near spelling is worth, beside the word itself. */
const INEXACT = 0.4;

/** For one term, its weight in each prompt that has it. */
type Postings = Map<string, number>;

/**
 * Ranks prompts by their terms' weights and rarity. It uses only MiniSearch's tree: its own ranking builds a
 * record of each match in each field, which is several times slower when a sentence matches most prompts.
 */
export class WordIndex {
  readonly #postings = new SearchableMap<Postings>();
  #size = 0;

  add(id: string, weights: Map<string, number>): void {
    for (const [term, weight] of weights) this.#postings.fetch(term, () => new Map()).set(id, weight);
    this.#size++;
  }

  remove(id: string, terms: Iterable<string>): void {
    for (const term of terms) {
      const postings = this.#postings.get(term);
      postings?.delete(id);
      if (postings?.size === 0) this.#postings.delete(term);
    }
    this.#size--;
  }

  /** The ids of the prompts that have any of the terms, best first. */
  rank(terms: string[]): string[] {
    const matches = new Map<string, { id: string; score: number; terms: number }>();
    for (const term of terms) {
      const postings = this.#lookUp(term);
      const rarity = Math.log(1 + this.#size / postings.size);
      for (const [id, weight] of postings) {
        let match = matches.get(id);
        if (!match) matches.set(id, (match = { id, score: 0, terms: 0 }));
        match.score += weight * rarity;
        match.terms++;
      }
    }
    return [...matches.values()]
      .sort((a, b) => b.score * b.terms - a.score * a.terms || (a.id < b.id ? -1 : 1))
      .map(({ id }) => id);
  }

  #lookUp(term: string): Postings {
    const exact = this.#postings.get(term);
    // A word that some prompt has is taken to be spelled right.
    const near = [...this.#longer(term), ...(exact ? [] : this.#respelled(term))];
    if (exact && near.length === 0) return exact;

    const merged = new Map(exact);
    for (const postings of near) {
      for (const [id, weight] of postings) merged.set(id, Math.max(merged.get(id) ?? 0, weight * INEXACT));
    }
    return merged;
  }

  #longer(term: string): Postings[] {
    if (isUnspaced(term) ? term.length > 1 : term.length < 3) return [];
    return [...this.#postings.atPrefix(term)].flatMap(([word, postings]) =>
      word === term ? [] : [postings],
    );
  }

  #respelled(term: string): Postings[] {
    if (term.length < 5) return [];
    return [...this.#postings.fuzzyGet(term, term.length < 7 ? 1 : 2).values()].map(([postings]) => postings);
  }
}

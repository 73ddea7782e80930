import { setImmediate } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Entry } from "../entries.ts";
import { fold, queryTerms } from "./terms.ts";
import { fieldsOf, weighTerms } from "./weights.ts";
import { WordIndex } from "./word-index.ts";

const SLICE_MS = 10;

interface Criteria {
  query?: string | undefined;
  category?: string | undefined;
  /** Any one of them will do. */
  tags?: string[] | undefined;
}

/** Equal for `CODE_REVIEW`, `code-review` and `Code review`. */
export function labelOf(text: string): string {
  return fold(text)
    .replaceAll(/[\s_-]+/g, " ")
    .trim();
}

export class Search {
  readonly #index = new WordIndex();
  readonly #listings = new Map<string, ReturnType<typeof toListing>>();
  #updated = Promise.resolve();
  #closed = false;

  /** Returns at once. Searches wait until the index has caught up, and other requests don't. */
  update(entries: ReadonlyMap<string, Entry>): void {
    this.#updated = this.#updated.then(async () => {
      let sliceStart = performance.now();
      for (const id of new Set([...this.#listings.keys(), ...entries.keys()])) {
        if (this.#closed) return;
        this.#put(id, entries.get(id));
        if (performance.now() - sliceStart < SLICE_MS) continue;
        await setImmediate();
        sliceStart = performance.now();
      }
    });
  }

  /** Every match, best first. With no query, they are in the order of their ids. */
  async find({ query = "", category = "", tags = [] }: Criteria): Promise<Entry[]> {
    await this.#updated;
    const wanted = {
      name: labelOf(query),
      category: labelOf(category),
      tags: tags.map(labelOf).filter(Boolean),
    };
    const ids = query.trim() ? this.#index.rank(queryTerms(query)) : [...this.#listings.keys()].sort();
    const matches = ids
      .map((id) => this.#listings.get(id))
      .filter((listing) => listing !== undefined)
      .filter((listing) => !wanted.category || listing.category === wanted.category)
      .filter((listing) => wanted.tags.length === 0 || wanted.tags.some((tag) => listing.tags.includes(tag)));
    const named = matches.filter(({ names }) => names.includes(wanted.name));
    return [...new Set([...named, ...matches])].map(({ entry }) => entry);
  }

  close(): void {
    this.#closed = true;
  }

  #put(id: string, entry: Entry | undefined): void {
    const before = this.#listings.get(id);
    const after = entry && toListing(entry);
    if (!isDeepStrictEqual(before?.fields, after?.fields)) {
      if (before) this.#index.remove(id, weighTerms(before.fields).keys());
      if (after) this.#index.add(id, weighTerms(after.fields));
    }
    if (after) this.#listings.set(id, after);
    else this.#listings.delete(id);
  }
}

function toListing(entry: Entry) {
  const { key, name, category, tags } = entry.prompt;
  return {
    entry,
    fields: fieldsOf(entry.prompt),
    names: [key, key.slice(key.lastIndexOf("/") + 1), name].map(labelOf),
    category: labelOf(category),
    tags: tags.map(labelOf),
  };
}

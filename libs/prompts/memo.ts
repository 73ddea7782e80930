/** Keys hold names that members choose, so their number needs a limit. */
const MAX_ENTRIES = 2_000;

/** A bounded cache of results. They are cheap to compute again, so it simply empties when it is full. */
export class Memo<Value> {
  // Made on first use, since most snapshots that a process holds are idle.
  #entries: Map<string, Value> | undefined;

  get size(): number {
    return this.#entries?.size ?? 0;
  }

  recall(key: string, workOut: (key: string) => Value): Value {
    let value = this.#entries?.get(key);
    if (value === undefined) {
      if (!this.#entries || this.size >= MAX_ENTRIES) this.#entries = new Map();
      this.#entries.set(key, (value = workOut(key)));
    }
    return value;
  }
}

/** Members choose some of a context's values, so there is no end to the keys. */
const MAX_ENTRIES = 2_000;

/** Remembers recent results that are cheap to work out again, and so are all forgotten when it is full. */
export class Memo<Value> {
  // Most snapshots that a process holds are idle.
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

import { setTimeout as delay } from "node:timers/promises";

const QUIET_MS = 250;

/** Runs the last of a burst of tasks, and aborts one that a newer task has overtaken. */
export class Latest {
  #current = new AbortController();

  run(task: (signal: AbortSignal) => Promise<void>, onError: (error: unknown) => void): void {
    this.#current.abort();
    this.#current = new AbortController();
    const { signal } = this.#current;
    delay(QUIET_MS, signal, { signal })
      .then(task)
      .catch((error: unknown) => {
        if (!signal.aborted) onError(error);
      });
  }

  dispose(): void {
    this.#current.abort();
  }
}

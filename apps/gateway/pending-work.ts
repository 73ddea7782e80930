/** Work that events started and nobody awaits, so that a shutdown can. It must handle its own errors. */
export class PendingWork {
  readonly #running = new Set<Promise<void>>();

  add(work: Promise<void>): void {
    this.#running.add(work);
    void work.finally(() => this.#running.delete(work));
  }

  async finished(): Promise<void> {
    await Promise.all(this.#running);
  }
}

/** Closes what was opened, last first, even after a failed start and even when one of them throws. */
export class Cleanup {
  readonly #steps: (() => unknown)[] = [];

  defer(step: () => unknown): void {
    this.#steps.push(step);
  }

  async run(): Promise<void> {
    const errors: unknown[] = [];
    for (const step of this.#steps.splice(0).reverse()) {
      try {
        await step();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }
}

/** Opens several things as one: if `open` throws, what it had deferred is closed. */
export async function openAll<Value>(open: (cleanup: Cleanup) => Promise<Value>): Promise<Value> {
  const cleanup = new Cleanup();
  try {
    return await open(cleanup);
  } catch (error) {
    // The first fault is the one worth reporting.
    await cleanup.run().catch(() => {});
    throw error;
  }
}

export interface Repeating {
  /** Waits for a run that is under way. */
  stop(): Promise<void>;
}

/** Runs `task` now, and again `everyMs` after each run ends. A failed run doesn't stop the next. */
export function repeat(
  everyMs: number,
  task: () => Promise<unknown>,
  onError: (error: unknown) => void,
): Repeating {
  let timer: NodeJS.Timeout | undefined;
  let stopped = false;
  let running = run();

  async function run(): Promise<void> {
    await task().catch(onError);
    if (stopped) return;
    timer = setTimeout(() => {
      running = run();
    }, everyMs).unref();
  }

  return {
    async stop() {
      stopped = true;
      clearTimeout(timer);
      await running;
    },
  };
}

export class DeadlineError extends Error {
  override readonly name = "DeadlineError";
}

/** Stops waiting for `work` after `ms`. The work itself goes on. */
export async function withDeadline<Value>(ms: number, work: Promise<Value>): Promise<Value> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new DeadlineError(`no answer within ${ms / 1000} s`)), ms);
  });
  try {
    return await Promise.race([work, deadline]);
  } finally {
    clearTimeout(timer);
  }
}

import { setImmediate as nextTurn } from "node:timers/promises";
import pLimit from "p-limit";

const SLICE_MS = 10;

/** Awaited in every long loop. It lets the process serve others whenever the work has used up a slice of time. */
export type Pace = () => Promise<void>;

/**
 * There is one queue because there is one event loop. Side by side, a hundred summaries would finish no sooner,
 * hold a hundred analyses in memory, and take a hundred slices from each turn of the loop.
 */
const oneAtATime = pLimit(1);

/** Runs work that computes for seconds without holding up the process, which may have interactions to acknowledge. */
export function runPaced<Value>(work: (pace: Pace) => Promise<Value>, signal?: AbortSignal): Promise<Value> {
  let sliceEnd = 0;

  async function pace(): Promise<void> {
    if (performance.now() < sliceEnd) return;
    await nextTurn();
    signal?.throwIfAborted();
    sliceEnd = performance.now() + SLICE_MS;
  }
  return oneAtATime(() => pace().then(() => work(pace)));
}

export async function mapPaced<Item, Result>(
  items: readonly Item[],
  pace: Pace,
  change: (item: Item, index: number) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    await pace();
    results.push(change(item, results.length));
  }
  return results;
}

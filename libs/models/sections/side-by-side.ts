import pLimit from "p-limit";

export interface SideBySideOptions {
  concurrency?: number;
  signal?: AbortSignal;
}

/**
 * Works on several items at once, and gives the results in the items' order.
 * After a failure no more work starts, but what has started may finish: it is paid for, and a retry can reuse it.
 */
export async function runSideBySide<Item, Result>(
  items: readonly Item[],
  work: (item: Item, index: number) => Promise<Result>,
  { concurrency = 4, signal }: SideBySideOptions = {},
): Promise<Result[]> {
  const results: Result[] = [];
  const errors: unknown[] = [];
  const attempt = async (item: Item, index: number) => {
    if (errors.length > 0) return;
    try {
      signal?.throwIfAborted();
      results[index] = await work(item, index);
    } catch (error) {
      errors.push(error);
    }
  };
  await (items.length > concurrency
    ? pLimit(concurrency).map(items, attempt)
    : Promise.all(items.map(attempt)));
  if (errors.length > 0) throw errors[0];
  return results;
}

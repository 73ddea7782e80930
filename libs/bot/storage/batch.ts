import { setImmediate as endOfTurn } from "node:timers/promises";

/**
 * Lets concurrent callers share a query: those who come in one turn of the event loop, or while a query is running,
 * go together. A lone caller doesn't wait, and the busier a process is, the fewer queries each summary costs.
 */
export function batched<Item, Result>(
  run: (items: Item[]) => Promise<Result>,
): (item: Item) => Promise<Result> {
  let previous: Promise<unknown> = Promise.resolve();
  let next: { items: Item[]; result: Promise<Result> } | undefined;

  return (item) => {
    if (!next) {
      const items: Item[] = [];
      const result = previous.then(async () => {
        await endOfTurn();
        next = undefined;
        return run(items);
      });
      previous = result.catch(() => {});
      next = { items, result };
    }
    next.items.push(item);
    return next.result;
  };
}

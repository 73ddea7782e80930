/**
 * Lets concurrent callers share a query. A lone caller's runs at once; those who come while one is running go
 * together in the next, so the busier a process is, the fewer queries each summary costs.
 */
export function batched<Item, Result>(
  run: (items: Item[]) => Promise<Result>,
): (item: Item) => Promise<Result> {
  let previous: Promise<unknown> = Promise.resolve();
  let next: { items: Item[]; result: Promise<Result> } | undefined;

  return (item) => {
    if (!next) {
      const items: Item[] = [];
      const result = previous.then(() => {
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

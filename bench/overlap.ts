/**
 * The share of items that stay together when each group of one labelling is paired with at most one of the other, as
 * well as can be: Elsner and Charniak's one-to-one overlap.
 */
export function oneToOne(these: readonly unknown[], those: readonly unknown[]): number {
  const [rows, columns] = [[...new Set(these)], [...new Set(those)]];
  const size = Math.max(rows.length, columns.length);
  const shared = Array.from({ length: size }, () => Array.from({ length: size }, () => 0));
  for (const [index, label] of these.entries())
    shared[rows.indexOf(label)]![columns.indexOf(those[index])]! += 1;
  return bestAssignment(shared) / these.length;
}

/**
 * The largest sum with one whole number from each row and column, by Bertsekas's auction. It is exact because the
 * least raises of all the rows add up to less than 1.
 */
function bestAssignment(values: number[][]): number {
  const leastRaise = 1 / (values.length + 1);
  const prices = values.map(() => 0);
  const owners = new Map<number, number[]>();
  const bidders = [...values];
  for (let row = bidders.pop(); row; row = bidders.pop()) {
    const gains = row.map((value, column) => value - prices[column]!);
    const column = gains.indexOf(Math.max(...gains));
    prices[column]! += gains[column]! - Math.max(...gains.with(column, -Infinity)) + leastRaise;
    if (owners.has(column)) bidders.push(owners.get(column)!);
    owners.set(column, row);
  }
  return [...owners].reduce((total, [column, row]) => total + row[column]!, 0);
}

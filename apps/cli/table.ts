import { clip } from "../../libs/base/wording.ts";
import { type Cli, printable } from "./cli.ts";

const GAP = "  ";
const MIN_LAST_COLUMN = 20;

/** Lines up rows under a heading. On a terminal, the last column is cut to fit. */
export function table(cli: Cli, heading: string[], rows: string[][]): string {
  const cells = [heading, ...rows].map((row) =>
    row.map((cell) => printable(cell).replaceAll(/[\n\t]+/g, " ")),
  );
  const widths = heading
    .slice(0, -1)
    .map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0));
  const { isTTY, columns } = cli.terminal.stdout;
  const taken = widths.reduce((sum, width) => sum + width + GAP.length, 0);
  const room = isTTY && columns ? Math.max(columns - taken, MIN_LAST_COLUMN) : Infinity;

  const fit = (cell: string, column: number) => {
    const width = widths[column];
    return width === undefined ? clip(cell, room) : cell.padEnd(width);
  };
  const [head = "", ...lines] = cells.map((row) => row.map(fit).join(GAP).trimEnd());
  return [cli.style("bold", head), ...lines].join("\n");
}

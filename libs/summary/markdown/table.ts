import type { StateBlock } from "markdown-it";

const RULER = /^:?-+:?$/;
/** A pipe divides cells unless it is escaped, in code, or part of a spoiler. */
const PIECE = /\\[^]|`[^`]{1,300}`|\|\|[^\s|][^|]{0,300}\|\|(?<!\s\|\|)|[^\\`|]+|[^]/g;

/** Reads a table more forgivingly than GitHub does, which drops the cells of a row that is longer than the head. */
export function table(state: StateBlock, start: number, end: number, isProbe: boolean): boolean {
  const cellsAt = (line: number) => {
    if (line >= end || (state.sCount[line] ?? 0) < state.blkIndent) return undefined;
    const row = state.getLines(line, line + 1, state.blkIndent, false).trim();
    return row.includes("|") ? cellsOf(row) : undefined;
  };
  const ruler = cellsAt(start + 1);
  const head = ruler?.length && ruler.every((cell) => RULER.test(cell)) && cellsAt(start);
  if (!head || head.length === 0) return false;
  if (isProbe) return true;

  const rows = [head];
  state.line = start + 2;
  for (let row; (row = cellsAt(state.line))?.length; state.line++) rows.push(row);
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  while (head.length < width) head.push("");

  const opening = state.push("table_open", "table", 1);
  opening.map = [start, state.line];
  opening.info = ruler.join("|");
  for (const row of rows) {
    state.push("tr_open", "tr", 1);
    for (const cell of row) {
      state.push("td_open", "td", 1);
      Object.assign(state.push("inline", "", 0), { content: cell, children: [] });
      state.push("td_close", "td", -1);
    }
    state.push("tr_close", "tr", -1);
  }
  state.push("table_close", "table", -1);
  return true;
}

function cellsOf(row: string): string[] {
  const cells = [""];
  for (const [piece] of row.matchAll(PIECE)) {
    if (piece === "|") cells.push("");
    else cells[cells.length - 1] += piece.replaceAll("\\|", "|");
  }
  if (cells[0] === "") cells.shift();
  if (cells.at(-1) === "") cells.pop();
  return cells.map((cell) => cell.trim());
}

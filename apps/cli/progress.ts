import { type Cli, printable } from "./cli.ts";

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[2K";

export interface ProgressBar {
  /** Without a `total`, only the label is shown. */
  update(label: string, done?: number, total?: number): void;
  /** Call it before printing anything else. */
  clear(): void;
}

/** One line on stderr that redraws itself. It shows only on a terminal, so logs and pipes stay clean. */
export function progressBar(cli: Cli): ProgressBar {
  const { stderr } = cli.terminal;
  const isWanted = stderr.isTTY && !cli.quiet && cli.env.TERM !== "dumb";
  let shown: { label: string; at: number } | undefined;

  return {
    update(label, done = 0, total = 0) {
      const isTooSoon = shown?.label === label && done !== total && Date.now() - shown.at < REDRAW_MS;
      if (!isWanted || isTooSoon) return;
      shown = { label, at: Date.now() };
      const line = total > 0 ? `${barOf(Math.min(done / total, 1))} ${label}` : label;
      // A line that wraps can't be redrawn.
      const fitted = printable(line.replaceAll(/\s/g, " ")).slice(0, (stderr.columns || 80) - 1);
      stderr.write(CLEAR_LINE + fitted);
    },
    clear() {
      if (shown) stderr.write(CLEAR_LINE);
      shown = undefined;
    },
  };
}

function barOf(share: number): string {
  const filled = "█".repeat(Math.round(share * BAR_WIDTH));
  return `${filled.padEnd(BAR_WIDTH, "░")} ${String(Math.floor(share * 100)).padStart(3)}%`;
}

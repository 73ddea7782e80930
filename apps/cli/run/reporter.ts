import { type Cli, printable } from "../cli.ts";
import { progressBar } from "../progress.ts";
import type { RunOptions } from "./options.ts";
import type { Job } from "./prepare.ts";

export interface Reporter {
  onProgress: (progress: { done: number; total: number }) => void;
  onText: ((text: string) => void) | undefined;
  /** Call it before printing anything else. Returns whether the result has been printed already. */
  finish(): boolean;
}

/** Shows one job as it runs: to a person on a terminal, or to a program as lines of JSON on stderr. */
export function reporterFor(job: Job, key: string, { streaming, progress }: RunOptions, cli: Cli): Reporter {
  const { stdout, stderr } = cli.terminal;
  const input = job.input?.name ?? null;
  const emit = (event: object) => stderr.write(`${JSON.stringify({ ...event, input })}\n`);
  const bar = progressBar(cli);
  let printed = "";

  function print(text: string): void {
    bar.clear();
    stdout.write(printable(text));
    printed = text || printed;
  }

  return {
    onProgress({ done, total }) {
      const label = `Running ${key}${input ? ` on ${input}` : ""}`;
      if (progress) emit({ event: "progress", done, total });
      else if (!printed)
        bar.update(total > 1 ? `${label}: ${done} of ${total}` : `${label}…`, done, total > 1 ? total : 0);
    },
    onText: streaming && (cli.format === "text" ? print : (text) => emit({ event: "text", text })),
    finish() {
      bar.clear();
      if (printed && !printed.endsWith("\n")) print("\n");
      return printed !== "";
    },
  };
}

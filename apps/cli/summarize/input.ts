import { type Command, Option } from "commander";
import { Failure } from "../../../libs/base/failure.ts";
import {
  DATE_ORDERS,
  type DateOrder,
  describeTimeZone,
  formatTime,
  parseMoment,
  parseTimeZone,
  readExportFiles,
} from "../../../libs/transcript/index.ts";
import type { Cli } from "../cli.ts";
import { invalidArguments } from "../invalid-arguments.ts";
import type { ProgressBar } from "../progress.ts";

export interface InputOptions {
  since?: string;
  until?: string;
  dateOrder?: DateOrder;
  timezone?: string;
  encoding?: string;
}

/** The options of every command that reads exports. */
export function addInputOptions(command: Command): Command {
  return command
    .option("--since <time>", "start at 2h, last monday, a date or a message link")
    .option("--until <time>", "end there; a date includes its whole day")
    .option("--timezone <name>", "the zone to read and show times in, such as Europe/Berlin (default: UTC)")
    .addOption(new Option("--date-order <order>", "how to read a date like 01/02/2024").choices(DATE_ORDERS))
    .option("--encoding <name>", "the files' encoding (default: detected)");
}

/** Reads the exports at `paths`, or on stdin, keeping the messages within `--since` and `--until`. */
export async function readInput(paths: string[], options: InputOptions, cli: Cli, progress: ProgressBar) {
  const { dateOrder, encoding } = options;
  const timeZone = options.timezone === undefined ? undefined : parseTimeZone(options.timezone);
  const { range, period, caveats } = rangeOf(options, timeZone);
  if (paths.length === 0 && cli.terminal.stdin().isTTY)
    throw invalidArguments("No export was given.", "Name a file, or pipe one in.");

  const input = await readExportFiles(paths.length > 0 ? paths : ["-"], {
    ...range,
    dateOrder,
    timeZone,
    encoding,
    cwd: cli.terminal.cwd,
    stdin: () => cli.terminal.stdin(),
    onProgress: (read, total) =>
      progress.update(total ? "Reading" : `Reading, ${Math.floor(read / 2 ** 20)} MB so far`, read, total),
  });
  return { ...input, timeZone, period, warnings: [...caveats, ...input.warnings] };
}

function rangeOf({ since: start, until: end, dateOrder }: InputOptions, timeZone = "UTC") {
  const [from, to] = [start, end].map((typed) =>
    typed === undefined ? undefined : momentOf(typed, dateOrder, timeZone),
  );
  const range = { since: from?.time, until: to?.last };
  if (range.since && range.until && range.since > range.until)
    throw invalidTime("--since is later than --until.", "Swap them, or leave one out.");
  const ends = Object.entries(range).flatMap(([end, time]) =>
    time ? `${end} ${formatTime(time, timeZone)}` : [],
  );
  return {
    range,
    period: ends.length > 0 ? `Asked for: ${ends.join(" ")} (${describeTimeZone(timeZone)}).` : undefined,
    caveats: [...new Set([from?.caveat, to?.caveat])].filter((caveat) => caveat !== undefined),
  };
}

function momentOf(typed: string, dateOrder?: DateOrder, timeZone?: string) {
  const moment = parseMoment(typed, new Date(), dateOrder, timeZone);
  if (moment.kind === "my-last-message")
    throw invalidTime("An export doesn't say which messages are yours.", "Give a date or a link.");
  return { last: moment.time, caveat: undefined, ...moment };
}

function invalidTime(message: string, suggestion: string): Failure {
  return new Failure({ kind: "input", code: "INVALID_TIME", message, suggestion });
}

import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { Failure } from "../../../libs/base/failure.ts";
import { unreadableFile } from "../../../libs/base/files/index.ts";
import { type DateOrder, parseMoment, readExport } from "../../../libs/transcript/index.ts";
import type { Cli } from "../cli.ts";
import { invalidArguments } from "../invalid-arguments.ts";
import type { ProgressBar } from "../progress.ts";

export interface InputOptions {
  since?: string;
  until?: string;
  dateOrder?: DateOrder;
  encoding?: string;
}

const DAY_MS = 86_400_000;

/** Reads the export in `file`, or on stdin, keeping the messages within `--since` and `--until`. */
export async function readInput(
  file: string | undefined,
  options: InputOptions,
  cli: Cli,
  progress: ProgressBar,
) {
  const { dateOrder, encoding } = options;
  const reading = { ...rangeOf(options), dateOrder, encoding };
  if (file === undefined || file === "-") {
    const stdin = cli.terminal.stdin();
    if (file === undefined && stdin.isTTY)
      throw invalidArguments("No export was given.", "Name a file, or pipe one in.");
    return readExport(showing(progress, stdin), reading);
  }

  const path = resolve(cli.terminal.cwd, file);
  try {
    const { size } = await stat(path);
    const bytes = showing(progress, createReadStream(path), size);
    return await readExport(bytes, { ...reading, size, fileName: basename(path) });
  } catch (error) {
    throw error instanceof Error && "syscall" in error ? unreadableFile(file, error) : error;
  }
}

function rangeOf({ since: start, until: end, dateOrder }: InputOptions): { since?: Date; until?: Date } {
  const since = start === undefined ? undefined : momentOf(start, dateOrder).first;
  const until = end === undefined ? undefined : momentOf(end, dateOrder).last;
  if (since && until && since > until)
    throw invalidTime("--since is later than --until.", "Swap them, or leave one out.");
  return { since, until };
}

function momentOf(typed: string, dateOrder: DateOrder | undefined): { first: Date; last: Date } {
  const moment = parseMoment(typed, new Date(), dateOrder);
  if (moment.kind === "my-last-message")
    throw invalidTime("An export doesn't say which messages are yours.", "Give a date or a link.");
  const isWholeDay = moment.kind === "time" && moment.isWholeDay;
  return { first: moment.time, last: new Date(moment.time.getTime() + (isWholeDay ? DAY_MS - 1 : 0)) };
}

async function* showing(progress: ProgressBar, bytes: AsyncIterable<Uint8Array>, size?: number) {
  let read = 0;
  for await (const chunk of bytes) {
    read += chunk.length;
    progress.update(size ? "Reading" : `Reading, ${Math.floor(read / 2 ** 20)} MB so far`, read, size);
    yield chunk;
  }
}

function invalidTime(message: string, suggestion: string): Failure {
  return new Failure({ kind: "input", code: "INVALID_TIME", message, suggestion });
}

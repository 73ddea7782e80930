import { Failure } from "../../base/failure.ts";
import { formatTime } from "../time/format.ts";
import { describeSkipped, type Transcript } from "../transcript.ts";
import { Collector, type Selection } from "./collector.ts";
import { decodeStream } from "./decode.ts";
import { readerFor } from "./format.ts";
import { checkExportSize, withinLimits } from "./limits.ts";

export interface ExportOptions extends Selection {
  /** Detected if not given. */
  encoding?: string;
  /** The size in bytes, if known, so that a file over the limit is refused at once. */
  size?: number;
  /** A CSV export says which channel it is from only in its name. */
  fileName?: string;
}

const HEAD_LENGTH = 8192;
/** The exporter's `Guild - Category - channel [id].csv`. */
const DEFAULT_FILE_NAME = /^(.+?) - (?:(.+?) - )?(.+) \[(\d{17,20})\]/;

/** Reads an export of any supported format in one pass, without holding the file in memory. */
export async function readExport(
  bytes: AsyncIterable<Uint8Array>,
  options: ExportOptions = {},
): Promise<{ transcript: Transcript; warnings: string[] }> {
  checkExportSize(options.size ?? 0);
  const collector = new Collector(options);
  let isEncodingInDoubt = false;
  const warn = (warning: string) => {
    isEncodingInDoubt = true;
    collector.warnings.push(warning);
  };
  const chunks = decodeStream(withinLimits(bytes), { encoding: options.encoding, warn });
  try {
    const head = await headOf(chunks);
    await readerFor(head)(rejoined(head, chunks), collector);
  } catch (error) {
    throw isEncodingInDoubt ? blamingEncoding(error) : error;
  } finally {
    await chunks.return(undefined);
  }

  const [, guild, category, name, id] = DEFAULT_FILE_NAME.exec(options.fileName ?? "") ?? [];
  if (name && collector.channels.length === 0) {
    collector.guild.name ??= guild;
    collector.endChannel({ id, name, category });
  }

  const transcript = collector.finish();
  if (transcript.messages.length === 0) throw nothingToRead(transcript, collector.span);
  return { transcript, warnings: collector.warnings };
}

/** In Shift JIS or GBK, half a letter may be a backslash or a bar, so a wrong guess makes a sound file look damaged. */
function blamingEncoding(error: unknown): unknown {
  if (!(error instanceof Failure) || error.code !== "DAMAGED_EXPORT") return error;
  const { kind, code, message } = error;
  const suggestion = "The file is not UTF-8: name its encoding with --encoding, or export it again.";
  return new Failure({ kind, code, message, suggestion, cause: error });
}

async function headOf(chunks: AsyncIterator<string>): Promise<string> {
  let head = "";
  while (head.length < HEAD_LENGTH) {
    const next = await chunks.next();
    if (next.done) break;
    head += next.value;
  }
  return head;
}

async function* rejoined(head: string, rest: AsyncIterable<string>): AsyncGenerator<string> {
  yield head;
  yield* rest;
}

function nothingToRead({ skipped }: Transcript, { from, to }: Collector["span"]): Failure {
  const failure = (message: string, suggestion: string) =>
    new Failure({ kind: "input", code: "NO_MESSAGES", message, suggestion });
  const leftOut = describeSkipped(skipped);
  if (skipped.empty)
    return failure(
      `There is nothing to summarize, only ${leftOut}.`,
      "If a bot made the export, turn on its Message Content intent and export again.",
    );
  if (from === Infinity)
    return failure("The export has no messages.", "Check the dates it was exported with.");
  return failure(
    leftOut ? `There is nothing to summarize, only ${leftOut}.` : "No message is within that range.",
    `The export runs from ${formatTime(new Date(from))} to ${formatTime(new Date(to))} UTC: check --since and --until.`,
  );
}

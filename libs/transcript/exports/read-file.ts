import { amend, Failure } from "../../base/failure.ts";
import { Collector, type Selection } from "./collector.ts";
import { decodeStream } from "./decode.ts";
import { readerFor } from "./format.ts";

const HEAD_LENGTH = 8192;

/** Reads one file of any supported format in one pass, without holding it in memory. */
export async function readFile(
  bytes: AsyncIterable<Uint8Array>,
  options: Selection & { encoding?: string; fileName?: string },
): Promise<Collector> {
  const warnings: string[] = [];
  let isEncodingInDoubt = false;
  const warn = (warning: string) => {
    isEncodingInDoubt = true;
    warnings.push(warning);
  };
  const chunks = decodeStream(bytes, { encoding: options.encoding, warn });
  try {
    const head = await headOf(chunks);
    const [format, read] = readerFor(head.slice(0, HEAD_LENGTH));
    const collector = new Collector(format, options, warnings);
    await read(rejoined(head, chunks), collector);
    collector.checkReadable();
    return collector;
  } catch (error) {
    throw isEncodingInDoubt ? blamingEncoding(error) : error;
  } finally {
    await chunks.return(undefined);
  }
}

/** In Shift JIS or GBK, half a letter may be a backslash or a bar, so a wrong guess makes a sound file look damaged. */
function blamingEncoding(error: unknown): unknown {
  if (!(error instanceof Failure) || error.code !== "DAMAGED_EXPORT") return error;
  const suggestion = "The file is not UTF-8: name its encoding with --encoding, or export it again.";
  return amend(error, { suggestion });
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

export async function* rejoined<Chunk>(head: Chunk, rest: AsyncIterable<Chunk>): AsyncGenerator<Chunk> {
  yield head;
  yield* rest;
}

import { isAscii } from "node:buffer";
import { Failure } from "../../base/failure.ts";
import { detectEncoding, loadIconv } from "../../base/text/index.ts";

export interface DecodeOptions {
  encoding?: string;
  warn: (message: string) => void;
}

/** A pipe may deliver a byte at a time, which is too little to tell an encoding from. */
const SAMPLE_BYTES = 4096;
const MAX_SAMPLE_BYTES = 256 * 1024;
const META_CHARSET = /<meta [^>]*charset=["']?([\w-]+)/i;
const REPLACEMENT = "\uFFFD";

/** Turns bytes into text as they arrive, without a byte order mark and with `\n` for every line end. */
export async function* decodeStream(
  bytes: AsyncIterable<Uint8Array>,
  options: DecodeOptions,
): AsyncGenerator<string> {
  let endedInReturn = false;
  for await (const text of decodeChunks(bytes, options)) {
    if (!text) continue;
    const rest: string = endedInReturn ? text.replace(/^\n/, "") : text;
    endedInReturn = text.endsWith("\r");
    // Files that were joined with `cat` have a mark at the start of each.
    yield rest.replaceAll(/\r\n?/g, "\n").replaceAll("\uFEFF", "");
  }
}

async function* decodeChunks(bytes: AsyncIterable<Uint8Array>, { encoding, warn }: DecodeOptions) {
  let decoder = encoding ? decoderFor(encoding) : undefined;
  let isSound = true;
  let declared: string | undefined;
  for await (const chunk of inSamples(bytes)) {
    declared ??= META_CHARSET.exec(chunk.toString("latin1", 0, 1024))?.[1] ?? "";
    // Every encoding that is detected agrees on ASCII, so a file that starts with it is judged later.
    if (!decoder && isAscii(chunk) && !chunk.includes(0)) {
      yield chunk.toString("latin1");
      continue;
    }
    decoder ??= decoderFor(guessEncoding(chunk, declared, warn));
    const text = decoder.write(chunk);
    if (isSound && text.includes(REPLACEMENT) && !chunk.includes(REPLACEMENT)) {
      isSound = false;
      warn(
        `Some characters could not be decoded, and read as ${REPLACEMENT}. Name the encoding with --encoding.`,
      );
    }
    yield text;
  }
  yield decoder?.end() ?? "";
}

async function* inSamples(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0);
  for await (const chunk of bytes) {
    held = Buffer.concat([held, chunk]);
    // The encoding can't be judged from a character that is cut in two, either.
    const wanted = isAscii(held.subarray(-1)) ? SAMPLE_BYTES : MAX_SAMPLE_BYTES;
    if (held.length < wanted) continue;
    yield held;
    held = Buffer.alloc(0);
  }
  yield held;
}

function guessEncoding(sample: Buffer, declared: string, warn: DecodeOptions["warn"]): string {
  // Every export starts with ASCII, so UTF-16 without a mark shows by its zero bytes.
  if (sample[0] !== 0 && sample[1] === 0 && sample[3] === 0) return "utf-16le";
  if (sample[0] === 0 && sample[1] !== 0 && sample[2] === 0) return "utf-16be";

  const encoding = detectEncoding(sample);
  if (encoding !== "windows-1252") return encoding;
  if (isMostlyUtf8(sample)) return "utf-8";
  // An editor that saves a page in another encoding leaves the exporter's "utf-8" in it.
  if (!/^utf/i.test(declared) && loadIconv().encodingExists(declared)) return declared;
  warn("The file is not UTF-8, so it was read as Windows-1252. If letters look wrong, pass --encoding.");
  return encoding;
}

/** One stray byte is no reason to garble every other accent. */
function isMostlyUtf8(sample: Buffer): boolean {
  const beyondAscii = sample.toString().match(/\P{ASCII}/gu) ?? [];
  return beyondAscii.filter((character) => character === REPLACEMENT).length <= beyondAscii.length / 2;
}

function decoderFor(encoding: string) {
  const iconv = loadIconv();
  const name: string = encoding;
  if (iconv.encodingExists(encoding)) return iconv.getDecoder(encoding);
  throw new Failure({
    kind: "input",
    code: "UNKNOWN_ENCODING",
    message: `There is no encoding called "${name}".`,
    suggestion: "Give a name such as utf-8, utf-16le, windows-1251, shift_jis or gbk.",
  });
}

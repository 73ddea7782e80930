import { createReadStream } from "node:fs";
import { Failure } from "../../base/failure.ts";
import { unreadableFile } from "../../base/files/index.ts";
import { type DecodedText, decodeText } from "../../base/text/index.ts";

/** A file, or standard input. */
export interface ByteInput {
  /** As the user knows it. */
  name: string;
  path?: string | undefined;
  open(): AsyncIterable<Uint8Array>;
}

export function fileBytes(name: string, path: string): ByteInput {
  return { name, path, open: () => createReadStream(path) };
}

/** Stops reading at `maxBytes`, and resolves to `undefined` if there was more. */
export async function readText(input: ByteInput, maxBytes: number): Promise<DecodedText | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of input.open()) {
      size += chunk.length;
      if (size > maxBytes) return undefined;
      chunks.push(chunk);
    }
  } catch (cause) {
    throw unreadableFile(input.name, cause);
  }
  const decoded = decodeText(Buffer.concat(chunks));
  if (!decoded.text.includes("\0")) return decoded;
  throw new Failure({
    kind: "input",
    code: "NOT_TEXT",
    message: `${input.name} isn't plain text.`,
    suggestion: "Save or export it as UTF-8 text first.",
  });
}

export function encodingWarnings(name: string, { guessed }: DecodedText): string[] {
  return guessed
    ? [`${name} isn't UTF-8, so it is read as Windows-1252. If letters look wrong, save it as UTF-8.`]
    : [];
}

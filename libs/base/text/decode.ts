import { Buffer, isUtf8 } from "node:buffer";
import { loadIconv } from "./lazy.ts";

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

export interface DecodedText {
  /** Without a byte order mark, and with `\n` for every line end. */
  text: string;
  encoding: Encoding;
  /** The bytes were neither marked nor UTF-8, so some characters may be wrong. */
  guessed: boolean;
}

/** Reads a whole file, however an editor saved it. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const encoding = markedEncoding(bytes) ?? (isUtf8(bytes) ? "utf-8" : "windows-1252");
  // Some Node.js releases' TextDecoder reads Windows-1252 as Latin-1, which loses quotes, dashes and €.
  const decoded = encoding === "utf-8" ? buffer.toString() : loadIconv().decode(buffer, encoding);
  const text = decoded.replace(/^\uFEFF+/, "").replaceAll(/\r\n?/g, "\n");
  return { text, encoding, guessed: encoding === "windows-1252" };
}

/** The encoding of a stream, from its first bytes, which may end inside a character. */
export function detectEncoding(head: Uint8Array): Encoding {
  return markedEncoding(head) ?? (startsUtf8(head) ? "utf-8" : "windows-1252");
}

function markedEncoding([first, second, third]: Uint8Array): Encoding | undefined {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  return undefined;
}

function startsUtf8(head: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(head, { stream: true });
    return true;
  } catch {
    return false;
  }
}

import type { ModelRequest } from "./types.ts";

/** Roles and separators that a provider adds around the text. */
export const FRAMING_TOKENS = 32;

/** Weights are in tenths of a token, so that sums stay whole numbers. */
const TENTHS = 10;

function weightOf(code: number): number {
  if (code === 0x20) return 1;
  if (code < 0x80) return code >= 0x61 && code <= 0x7a ? 4 : 10; // small letters, and the rest of ASCII
  if (code >= 0x400 && code < 0x460) return 7; // common Cyrillic
  if ((code >= 0x390 && code < 0x3d0) || (code >= 0x5d0 && code < 0x670)) return 13; // Greek, Hebrew and Arabic
  if (code >= 0x900 && code < 0xe80) return 20; // the scripts of India, and Thai
  if (code < 0x800) return 20; // two bytes in UTF-8, and a token is never less than a byte
  if (code >= 0x3000 && code < 0xd800) return 18; // Chinese, Japanese and Korean
  if (code >= 0xd800 && code < 0xe000) return 20; // half of a four-byte character, such as an emoji
  return 30;
}

const ASCII_WEIGHTS = Uint8Array.from({ length: 0x80 }, (_, code) => weightOf(code));

/** Code units are copied out before they are read, which is several times as fast as `charCodeAt`. */
const units = new Uint16Array(4096);
const unitBytes = Buffer.from(units.buffer);

/**
 * Overestimates on purpose, in one pass. Every provider has its own tokenizer and not all are published, while "four
 * characters a token" holds only for English: Amharic can take three tokens a character.
 */
export function estimateTokens(text: string): number {
  let total = 0;
  for (let start = 0; start < text.length; start += units.length) {
    const count = unitBytes.write(text.slice(start, start + units.length), "utf16le") / 2;
    for (let index = 0; index < count; index++) {
      const code = units[index] ?? 0;
      total += code < 0x80 ? (ASCII_WEIGHTS[code] ?? 0) : weightOf(code);
    }
  }
  return Math.ceil(total / TENTHS);
}

export function estimateInput({ system, user, schema }: ModelRequest): number {
  const schemaTokens = schema ? estimateTokens(JSON.stringify(schema)) : 0;
  return estimateTokens(system) + estimateTokens(user) + schemaTokens + FRAMING_TOKENS;
}

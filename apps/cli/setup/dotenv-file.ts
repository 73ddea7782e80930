import { chmod, readFile } from "node:fs/promises";
import { isDeepStrictEqual } from "node:util";
import { parse } from "dotenv";
import { codeOf } from "../../../libs/base/failure.ts";
import { unwritableFile, writeAtomically } from "../../../libs/base/files/index.ts";

export type Settings = Record<string, string>;

const OWNER_ONLY = 0o600;

/** Sets variables in a .env file, which only its owner may then read. Every other line stays as it is. */
export async function saveSettings(path: string, settings: Settings): Promise<void> {
  try {
    const old = await readFile(path).catch((error: unknown) => {
      if (codeOf(error) !== "ENOENT") throw error;
    });
    if (old) await chmod(path, OWNER_ONLY);
    // Latin-1 gives each byte back unchanged, whatever the file's own encoding.
    let text = old ? withoutUtf16(old).toString("latin1") : "";
    for (const [name, value] of Object.entries(settings))
      text = assign(text, name, Buffer.from(value).toString("latin1"));
    await writeAtomically(path, Buffer.from(text, "latin1"), { mode: OWNER_ONLY });
  } catch (cause) {
    throw unwritableFile(path, cause, "Run setup in a folder of your own, where .env can be a file.");
  }
}

function withoutUtf16(bytes: Buffer): Buffer {
  if (bytes[0] !== 0xff && bytes[0] !== 0xfe) return bytes;
  return Buffer.from(new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-16be").decode(bytes));
}

function assign(text: string, name: string, value: string): string {
  const quote = /^[\w.:/@=+-]*$/.test(value) ? "" : value.includes("'") ? "`" : "'";
  const line = `${name}=${quote}${value}${quote}`;
  const start = String.raw`^((?:\xef\xbb\xbf)?[ \t]*(?:export[ \t]+)?)`;
  const replaced = text.replaceAll(
    new RegExp(`${start}${name}[ \t]*=.*`, "gm"),
    (_, kept: string) => kept + line,
  );
  const read = (bytes: string) => parse(new TextDecoder().decode(Buffer.from(bytes, "latin1")));
  // What looks like its line may be part of a value that has several. Of two lines, the last counts.
  if (isDeepStrictEqual(read(replaced), { ...read(text), ...read(line) })) return replaced;
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  return `${text}${text === "" || text.endsWith("\n") ? "" : newline}${line}${newline}`;
}

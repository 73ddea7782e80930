import { readFileSync } from "node:fs";
import { crc32, deflateRawSync } from "node:zlib";
import { readExport, type Transcript } from "../../../libs/transcript/index.ts";

export const fixture = (name: string) =>
  readFileSync(new URL(`../../fixtures/exports/${name}`, import.meta.url), "utf8");

export const read = (content: string | Buffer, options = {}) => readExport(Buffer.from(content), options);

export const linesOf = ({ transcript }: { transcript: Transcript }) =>
  transcript.messages.map(
    ({ time, author, text }) => `${time.toISOString().slice(0, 16)} ${author.name}: ${text}`,
  );

/** A TXT export of a channel. Each message is its heading and its text. */
export function txtExport(channel: string, ...messages: string[]): string {
  const rule = "=".repeat(62);
  const body = messages.map((message) => `${message}\n\n\n`).join("");
  return `${rule}\nGuild: Workshop\nChannel: ${channel}\n${rule}\n\n${body}${rule}\nExported ${messages.length} message(s)\n${rule}\n`;
}

/** A zip, as its specification lays one out. `stated` overrules what it says of each entry. */
export function zipOf(
  files: Record<string, string | Buffer>,
  stated: { size?: number; flags?: number; crc?: number } = {},
) {
  const bodies: Buffer[] = [];
  const index: Buffer[] = [];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = bytes.length > 0 ? deflateRawSync(bytes) : bytes;
    const shared = Buffer.concat([
      numbers(2, 20, stated.flags ?? 0, bytes.length > 0 ? 8 : 0, 0, 0),
      numbers(4, stated.crc ?? crc32(bytes), packed.length, stated.size ?? bytes.length),
      numbers(2, name.length, 0),
    ]);
    const body = Buffer.concat([numbers(4, 0x04034b50), shared, name, packed]);
    index.push(
      numbers(4, 0x02014b50),
      numbers(2, 20),
      shared,
      numbers(2, 0, 0, 0),
      numbers(4, 0, offset),
      name,
    );
    bodies.push(body);
    offset += body.length;
  }
  const directory = Buffer.concat(index);
  const counts = numbers(2, 0, 0, bodies.length, bodies.length);
  const end = [numbers(4, 0x06054b50), counts, numbers(4, directory.length, offset), numbers(2, 0)];
  return Buffer.concat([...bodies, directory, ...end]);
}

function numbers(width: number, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(width * values.length);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, index * width, width);
  return bytes;
}

import { createReadStream } from "node:fs";
import { open, readdir, realpath, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { unreadableFile } from "../../base/files/index.ts";
import { notAnExport } from "./failures.ts";
import { checkExportSize, checkFileCount, withinLimits } from "./limits.ts";
import { refuseByContents } from "./mistakes.ts";
import { rejoined } from "./read-file.ts";

export interface ExportFile {
  /** Its path, as the user would know it. */
  name?: string;
  size?: number;
  /** It was in a folder or a zip, rather than asked for by name. */
  wasFound?: boolean;
  open(): AsyncIterable<Uint8Array>;
}

const EXTENSION = /\.(?:json|jsonl|ndjson|html?|csv|tsv|txt|zip)$/i;
/** The exporter keeps attachments in `NAME_Files`, and one of them may itself be a text file, or an export. */
const NOT_CHAT = /(?:^|\/)(?:\.[^/.]|__MACOSX\/|[^/]*_files\/)/i;
const CHUNK_BYTES = 65_536;

const isZip = (start: Buffer) => /^PK\p{Cc}{2}/u.test(start.toString("latin1", 0, 4));
const mayBeExport = (path: string) => EXTENSION.test(path) && !NOT_CHAT.test(path);

/** Lists the files behind what the user gave, so that their size is known before any is read. */
export class FileFinder {
  readonly files: ExportFile[] = [];
  readonly #seen = new Set<string>();
  readonly #opened: { close(): void }[] = [];

  async addPath(name: string, cwd: string, wasFound = false): Promise<void> {
    const path = resolve(cwd, name);
    try {
      const stats = await stat(path);
      if (stats.isDirectory()) return wasFound ? undefined : await this.#addFolder(name, cwd);
      // A pipe can be read only once, and one that happens to lie in a folder may never end.
      if (!stats.isFile()) return wasFound ? undefined : await this.addBytes(bytesAt(path, name), name);
      const real = await realpath(path);
      if (this.#seen.has(real)) return;
      this.#seen.add(real);
      if (isZip(await startOf(path))) await this.#addZip(path, name, wasFound);
      else this.files.push({ name, size: stats.size, wasFound, open: () => bytesAt(path, name) });
    } catch (error) {
      throw blamingFile(name, error);
    }
  }

  async addBytes(bytes: Uint8Array | AsyncIterable<Uint8Array>, name?: string, size?: number): Promise<void> {
    if (bytes instanceof Uint8Array) return this.addBytes(Readable.from(chunksOf(bytes)), name, bytes.length);
    checkExportSize(size ?? 0);
    const chunks = withinLimits(bytes);
    this.#opened.push({ close: () => void chunks.return(undefined) });
    let start = Buffer.alloc(0);
    while (start.length < 4) {
      const next = await chunks.next();
      if (next.done) break;
      start = Buffer.concat([start, next.value]);
    }
    const whole = rejoined<Uint8Array>(start, chunks);
    // A zip's index is at its end.
    if (isZip(start)) await this.#addZip(await buffer(whole), name);
    else this.files.push({ name, size, open: () => whole });
  }

  close(): void {
    for (const opened of this.#opened) opened.close();
  }

  async #addFolder(name: string, cwd: string): Promise<void> {
    const paths: string[] = [];
    const folders = [""];
    for (const folder of folders) {
      for (const entry of await readdir(resolve(cwd, name, folder), { withFileTypes: true })) {
        const path = folder + entry.name;
        if (entry.isDirectory() && !NOT_CHAT.test(`${path}/`)) folders.push(`${path}/`);
        else if (mayBeExport(path)) paths.push(path);
      }
      checkFileCount(paths.length + folders.length - 1, name);
    }
    refuseByContents(paths);
    if (paths.length === 0) throw holdsNoExport(name);
    for (const path of paths.sort(byName)) await this.addPath(join(name, path), cwd, true);
  }

  async #addZip(from: string | Buffer, name = "stdin", wasFound = false): Promise<void> {
    const zip = await (await import("./zip.ts")).openZip(from, name);
    this.#opened.push(zip);
    refuseByContents(zip.entries.map(({ path }) => path));
    const entries = zip.entries
      .filter(({ path }) => mayBeExport(path))
      .sort((a, b) => byName(a.path, b.path));
    if (entries.length === 0 && !wasFound) throw holdsNoExport(name);
    checkExportSize(
      entries.reduce((sum, { size }) => sum + size, 0),
      `Unpacked, ${name}`,
    );
    for (const { path, ...entry } of entries)
      this.files.push({ ...entry, name: `${name}/${path}`, wasFound: true });
  }
}

/** `chat.txt`, `chat [part 2].txt`, `chat [part 10].txt`. */
function byName(a: string, b: string): number {
  return a.replace(EXTENSION, "").localeCompare(b.replace(EXTENSION, ""), "en", { numeric: true });
}

function holdsNoExport(name: string) {
  return notAnExport(
    `${name} holds no JSON, HTML, CSV or TXT file.`,
    "Give an export, or the folder that it is in.",
  );
}

async function startOf(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    return (await file.read(Buffer.alloc(4), 0, 4, 0)).buffer;
  } finally {
    await file.close();
  }
}

async function* bytesAt(path: string, name: string): AsyncGenerator<Uint8Array> {
  try {
    yield* createReadStream(path);
  } catch (error) {
    throw blamingFile(name, error);
  }
}

function* chunksOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

function blamingFile(name: string, error: unknown): unknown {
  return error instanceof Error && "syscall" in error ? unreadableFile(name, error) : error;
}

import { copyFile, mkdir, mkdtemp, readdir, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Failure } from "../../../../libs/base/failure.ts";
import { formatNumber } from "../../../../libs/base/wording.ts";

const SKIPPED = new Set([".git", "node_modules"]);
const MAX_COPIED_FILES = 5_000;
const MAX_COPIED_MB = 50;
/** Far more than a prompt may hold, so a larger file is something else. */
const MAX_FILE_BYTES = 2 ** 20;

/** The text of files with unsaved edits, by absolute path. */
export type Unsaved = ReadonlyMap<string, string>;

/** Lends `work` a folder that only this user can read. */
export async function withScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), "guildbrief-"));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Copies a folder as it would be if everything were saved. Links aren't followed. */
export async function copyAsEdited(source: string, target: string, unsaved: Unsaved): Promise<void> {
  let files = 0;
  let bytes = 0;

  async function copy(folder: string): Promise<void> {
    await mkdir(join(target, folder), { recursive: true });
    for (const entry of await readdir(join(source, folder), { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (entry.isDirectory() && !SKIPPED.has(entry.name)) await copy(path);
      else if (entry.isFile()) await copyOne(join(source, path), join(target, path));
    }
  }

  async function copyOne(from: string, to: string): Promise<void> {
    const edited = unsaved.get(from);
    if (edited !== undefined) return writeFile(to, edited);
    const { size } = await stat(from);
    if (size > MAX_FILE_BYTES) return;
    files += 1;
    bytes += size;
    if (files > MAX_COPIED_FILES || bytes > MAX_COPIED_MB * 2 ** 20) throw tooLarge(source);
    await copyFile(from, to);
  }

  await copy("");
}

function tooLarge(folder: string): Failure {
  return new Failure({
    kind: "policy",
    code: "FOLDER_TOO_LARGE",
    message: `Unsaved edits can't be previewed, as ${folder} holds over ${formatNumber(MAX_COPIED_FILES)} files or ${MAX_COPIED_MB} MB.`,
    suggestion: "Save them.",
  });
}

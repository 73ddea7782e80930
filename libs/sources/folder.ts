import { lstatSync, opendirSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { codeOf, Failure } from "../base/failure.ts";
import { reasonOf } from "../base/files/index.ts";
import { formatNumber } from "../base/wording.ts";
import type { Contents, Entry, ReadFile, SourceOptions } from "./contract.ts";

const SKIPPED = new Set([".git", "node_modules"]);
const MAX_ENTRIES = 200_000;
const MAX_SELECTED_MB = 200;

export function checkFolder(folder: string, asTyped: string): void {
  try {
    opendirSync(folder).closeSync();
  } catch (cause) {
    const isMissing = codeOf(cause) === "ENOENT";
    const problem =
      codeOf(cause) === "ENOTDIR" ? "is a file, not a folder" : `can't be read (${reasonOf(cause)})`;
    const looksLikeRepository = /^[\w-]+\/[\w.-]+$/.test(asTyped);
    throw new Failure({
      kind: "input",
      code: isMissing ? "FOLDER_NOT_FOUND" : "UNREADABLE_FOLDER",
      message: isMissing ? `The folder ${asTyped} doesn't exist.` : `${asTyped} ${problem}.`,
      suggestion:
        isMissing && looksLikeRepository
          ? `Check the path; for the GitHub repository of that name, write github.com/${asTyped}.`
          : "Name a folder of prompts that you can read, or a GitHub address.",
      cause,
    });
  }
}

/** Reads synchronously: for a thousand small files, that is several times quicker than the thread pool. */
export function readFolder(folder: string, select: SourceOptions["select"]): Contents {
  const warnings: string[] = [];
  const orWarn = (path: string, action: () => void) => {
    try {
      action();
    } catch (error) {
      if (error instanceof Failure) throw error;
      warnings.push(`${path} was skipped, because it can't be read (${reasonOf(error)}).`);
    }
  };

  const entries: Entry[] = [];
  let seen = 0;
  const walk = (prefix: string) => {
    for (const found of readdirSync(`${folder}/${prefix}`, { withFileTypes: true })) {
      if (SKIPPED.has(found.name)) continue;
      if (++seen > MAX_ENTRIES) throw tooLarge(folder, `more than ${formatNumber(MAX_ENTRIES)} files`);
      const path = prefix + found.name;
      const symlink = found.isSymbolicLink();
      if (found.isDirectory()) orWarn(path, () => walk(`${path}/`));
      else if (symlink || found.isFile()) {
        orWarn(path, () => {
          const { size, mtimeMs, ctimeMs, ino } = lstatSync(`${folder}/${path}`);
          entries.push({ path, size, symlink, id: `${size}:${mtimeMs}:${ctimeMs}:${ino}` });
        });
      }
    }
  };
  walk("");

  const files: ReadFile[] = [];
  for (const entry of selectWithinLimit(folder, entries, select)) {
    const path = `${folder}/${entry.path}`;
    orWarn(entry.path, () => {
      files.push({ ...entry, bytes: entry.symlink ? readlinkSync(path, "buffer") : readFileSync(path) });
    });
  }
  return { files, origin: { kind: "folder", path: folder }, warnings };
}

export function selectWithinLimit(
  folder: string,
  entries: Entry[],
  select: SourceOptions["select"],
): Entry[] {
  const paths = new Set(select(entries));
  const selected = entries.filter(({ path }) => paths.has(path));
  const bytes = selected.reduce((sum, { size }) => sum + size, 0);
  if (bytes > MAX_SELECTED_MB * 2 ** 20) throw tooLarge(folder, `more than ${MAX_SELECTED_MB} MB of prompts`);
  return selected;
}

function tooLarge(folder: string, what: string): Failure {
  return new Failure({
    kind: "policy",
    code: "FOLDER_TOO_LARGE",
    message: `${folder} holds ${what}.`,
    suggestion: "Name the folder that holds the prompts themselves.",
  });
}

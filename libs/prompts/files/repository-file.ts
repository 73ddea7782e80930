import { decodeText, lineCounter } from "../../base/text/index.ts";
import { foldPath } from "../fold.ts";
import type { Report } from "../problem.ts";

export const SCHEMA_FILE = "schema-version";
export const PATH_FILE = "PATH";
export const ALLOWED_GUILDS_FILE = "allowed-guilds";
export const EXTENDS_FILE = "extends";
export const CONTROL_FILES = [SCHEMA_FILE, PATH_FILE, ALLOWED_GUILDS_FILE, EXTENDS_FILE];
/** Not among those, since a catalog or another tool may have a file of this name. */
export const VARIABLES_FILE = "variables.yaml";

export interface RepositoryFile {
  /** From the root of the prompt folder, with `/` between segments. */
  path: string;
  bytes: Uint8Array;
  symlink?: boolean;
  /** It is the parent's: that of the repository which `extends` names. */
  inherited?: boolean;
}

/** A file as a listing shows it, before it is downloaded. */
export interface FileEntry {
  path: string;
  size: number;
  symlink?: boolean;
}

/** A file at the root, by its exact name or else its folded one. */
export function findControlFile<File extends { path: string }>(files: readonly File[], name: string) {
  const folded = foldPath(name);
  return (
    files.find(({ path }) => path === name) ??
    files.find(({ path }) => !/[./]/.test(path) && foldPath(path) === folded)
  );
}

/** `PATH`, for `PATH.txt` or `PATH.yaml`. */
export function intendedControlFile(path: string): string | undefined {
  return CONTROL_FILES.find(
    (name) => path.startsWith(`${name}.`) && /^\.(?:txt|ya?ml)$/.test(path.slice(name.length)),
  );
}

/** A file's text, or nothing if it isn't a text file. */
export function readText({ bytes, symlink }: RepositoryFile, report: Report): string | undefined {
  const refuse = (message: string, suggestion: string) => report.error({ line: 1, message, suggestion });
  if (symlink) return refuse("The file is a symbolic link.", "Replace the link with a copy of the file.");

  const { text, guessed } = decodeText(bytes);
  if (text.includes("\0")) return refuse("The file holds NUL bytes.", "Save it as UTF-8 text.");
  if (text.startsWith("version https://git-lfs.github.com/spec/"))
    return refuse("The file is a Git LFS pointer.", "Take it out of LFS, and commit its text.");
  if (guessed) {
    report.warn({
      line: lineCounter(text)(text.search(/\P{ASCII}/u)),
      message: "The file isn't UTF-8, so it is read as Windows-1252.",
      suggestion: "Save it as UTF-8.",
    });
  }
  return text;
}

import { blobSha } from "../../github/index.ts";
import {
  compileSnapshot,
  foldPath,
  type Problem,
  reviewSnapshot,
  selectFiles,
  type Snapshot,
  type Variables,
} from "../../prompts/index.ts";
import type { StoredFile } from "../snapshots/format.ts";

const MAX_PATH_LENGTH = 300;
const UNSAFE_PATH = /[\p{Cc}\\<>:"|?*]|(?:^|\/)(?:\.{0,2}|\.git)(?:\/|$)/iu;

/** Each path's new text, or null to delete the file. */
export type Edits = Record<string, string | null>;

export interface Draft {
  files: StoredFile[];
  /** Unset when a push of these files would be refused. */
  snapshot?: Snapshot;
  /** A draft with an error among these can't be saved. */
  problems: Problem[];
}

/** Applies edits to a version's files, and checks the result as a push is checked. It stores nothing. */
export function checkDraft(base: StoredFile[], edits: Edits, variables?: Variables): Draft {
  const written = Object.entries(edits).flatMap(([path, text]) => (text === null ? [] : toFile(path, text)));
  const kept = base.filter(({ path }) => !Object.hasOwn(edits, path));
  const starter = base.length === 0 && !("schema-version" in edits) ? [toFile("schema-version", "v1\n")] : [];
  const files = [...starter, ...kept, ...written].sort((a, b) => (a.path < b.path ? -1 : 1));

  const selection = selectFiles(files.map(({ path, bytes }) => ({ path, size: bytes.length })));
  if (!selection.ok) return { files, problems: selection.problems };
  const selected = new Set(selection.paths);
  const strays = written.flatMap(({ path }) => checkPath(path, selected));
  const compiled = compileSnapshot(files.filter(({ path }) => selected.has(path)));
  if (!compiled.ok) return { files, problems: [...strays, ...compiled.problems] };
  return {
    files,
    snapshot: compiled.snapshot,
    problems: [...strays, ...reviewSnapshot(compiled.snapshot, variables)],
  };
}

function toFile(path: string, text: string): StoredFile {
  const bytes = Buffer.from(text);
  return { path, bytes, sha: blobSha(bytes), symlink: false };
}

/** A file may be exported, so its path must be safe to unpack on any system. */
function checkPath(path: string, selected: Set<string>): Problem[] {
  if (path.length > MAX_PATH_LENGTH || !path.isWellFormed() || UNSAFE_PATH.test(path)) {
    const suggestion = `Use a path such as system/default.md, of up to ${MAX_PATH_LENGTH} characters.`;
    return [fileError(path.slice(0, MAX_PATH_LENGTH), "A file can't have this name.", suggestion)];
  }
  if (foldPath(path) === "extends")
    return [fileError(path, "Only a repository can extend another.", "Export these prompts to one.")];
  if (selected.has(path)) return [];
  return [
    fileError(path, "The bot reads no such file.", "End a prompt's name in .md, and keep it under 50 KB."),
  ];
}

function fileError(file: string, message: string, suggestion: string): Problem {
  return { severity: "error", file, line: 1, message, suggestion };
}

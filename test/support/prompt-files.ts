import iconv from "iconv-lite";
import {
  compileSnapshot,
  type PromptContext,
  resolvePrompts,
  type Snapshot,
  type RepositoryFile,
} from "../../libs/prompts/index.ts";

export type Files = Record<string, string | Uint8Array>;

/** The ways in which editors save a text. */
export const SAVED_AS = {
  "UTF-8 with a BOM": (text: string) => Buffer.from(`\uFEFF${text}`),
  "UTF-16LE": (text: string) => iconv.encode(text.replaceAll("\n", "\r\n"), "utf-16le", { addBOM: true }),
  "UTF-16BE": (text: string) => iconv.encode(text, "utf-16be", { addBOM: true }),
  "Windows-1252": (text: string) => iconv.encode(text, "windows-1252"),
  CRLF: (text: string) => Buffer.from(text.replaceAll("\n", "\r\n")),
  CR: (text: string) => Buffer.from(text.replaceAll("\n", "\r")),
};

/** Nine lines that expand to a billion items. */
export const ALIAS_BOMB = Array.from({ length: 9 }, (_, level) => {
  const item = level === 0 ? "lol" : `*a${level - 1}`;
  return `a${level}: &a${level} [${Array(10).fill(item).join(", ")}]`;
}).join("\n");

/** A v1 repository, unless `files` says otherwise. */
export function sourceFiles(files: Files): RepositoryFile[] {
  return Object.entries({ "schema-version": "v1", ...files }).map(([path, content]) => ({
    path,
    bytes: Buffer.from(content),
  }));
}

export function snapshotOf(files: Files): Snapshot {
  const compiled = compileSnapshot(sourceFiles(files));
  if (!compiled.ok) throw new Error(`Refused: ${JSON.stringify(compiled.problems)}`);
  return compiled.snapshot;
}

/** Files that each hold some valid prompt. */
export function prompts(...paths: string[]): Files {
  return Object.fromEntries(
    paths.map((path) => [path, "Summarize the conversation for a member who was away."]),
  );
}

export function systemPath(snapshot: Snapshot, context: PromptContext = {}): string | null {
  return resolvePrompts(snapshot, context).system.path;
}

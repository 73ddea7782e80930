import { Buffer } from "node:buffer";
import { readText, type RepositoryFile } from "../files/repository-file.ts";
import { foldPath, splitExtension } from "../fold.ts";
import { formatSize, LIMITS } from "../limits.ts";
import { compareText, type Problem, quote, Report } from "../problem.ts";
import type { Draft, PromptReaders, PromptSettings } from "./draft.ts";
import { type DraftFile, includeKey, linkIncludes } from "./includes.ts";
import { screenCode, screenLines } from "./screen.ts";
import { customVariablesOf, type Template } from "./template.ts";
import type { CustomVariable } from "./variables.ts";

interface Prompt {
  /** Empty when the file holds only settings. */
  template: Template;
  settings: PromptSettings;
  version: string | undefined;
  /** Bytes of text, without its includes. */
  size: number;
}

export interface PromptFile {
  path: string;
  inherited: boolean;
  /** Missing when the file is invalid. */
  prompt: Prompt | undefined;
  /** The folded paths of the files it includes. */
  includes: string[];
  variables: CustomVariable[];
  problems: Problem[];
}

/** By folded path. */
export type PromptFiles = ReadonlyMap<string, PromptFile>;

/** As UTF-16 with CRLF, a text takes up to four times its size. */
const MAX_ENCODED_SIZE = 4 * LIMITS.promptSize + 2;

export function compilePromptFiles(files: RepositoryFile[], readers: PromptReaders): PromptFiles {
  const yamlTokens = Math.min(LIMITS.promptYamlTokens, LIMITS.totalYamlTokens / files.length);
  const drafts = new Map<string, DraftFile>();
  // Of files that fold to one path, the one already written that way is used, or else the first.
  const ordered = files
    .map((file) => ({ file, key: foldPath(file.path) }))
    .sort((a, b) => isFolded(b) - isFolded(a) || compareText(a.file.path, b.file.path));
  for (const { file, key } of ordered) {
    const first = drafts.get(key);
    if (first) {
      first.report.warn({
        line: 1,
        message: `${quote(file.path)} is never used, because its name folds to the same as this file's.`,
        suggestion: "Rename or remove one of them.",
      });
      continue;
    }
    const report = new Report(file.path);
    drafts.set(key, { report, draft: readDraft(file, readers, report, yamlTokens) });
  }

  const linked = linkIncludes(drafts);
  const inherited = new Set(files.flatMap((file) => (file.inherited ? file.path : [])));
  const compiled = new Map<string, PromptFile>();
  for (const [key, file] of drafts) {
    const { draft, report } = file;
    const template = linked.get(file)?.template;
    compiled.set(key, {
      path: report.file,
      inherited: inherited.has(report.file),
      prompt: draft &&
        template && { template, settings: draft.settings, version: draft.version, size: draft.size },
      includes: draft?.includes.map(({ path }) => includeKey(path)) ?? [],
      variables: customVariablesOf(draft?.template ?? []),
      problems: report.problems,
    });
  }
  return compiled;
}

function isFolded({ file, key }: { file: RepositoryFile; key: string }): number {
  return Number(file.path === key);
}

function readDraft(
  file: RepositoryFile,
  readers: PromptReaders,
  report: Report,
  yamlTokens: number,
): Draft | undefined {
  const refuse = (message: string, suggestion: string) => report.error({ line: 1, message, suggestion });
  const tooLarge = () =>
    refuse(
      `The file is larger than ${formatSize(LIMITS.promptSize)}.`,
      "Shorten it. With schema v2, you can also move parts to other files, and list them under a YAML prompt's includes.",
    );

  if (file.bytes.length > MAX_ENCODED_SIZE) return tooLarge();
  const text = readText(file, report);
  if (text === undefined) return undefined;
  if (Buffer.byteLength(text) > LIMITS.promptSize) return tooLarge();
  screenLines(text, report);
  screenCode(text, report);
  if (report.firstError) return undefined;

  const draft = readers[splitExtension(file.path).extension]?.(text, report, yamlTokens);
  if (draft && isEmpty(draft)) return refuse("The prompt is empty.", "Write the prompt, or remove the file.");
  return draft;
}

function isEmpty({ template, includes, settings }: Draft): boolean {
  return template.length === 0 && includes.length === 0 && Object.keys(settings).length === 0;
}

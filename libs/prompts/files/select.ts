import { formatNumber } from "../../base/wording.ts";
import { splitExtension } from "../fold.ts";
import { formatSize, LIMITS } from "../limits.ts";
import type { Refusal } from "../problem.ts";
import { DEFAULT_VERSION, type Schema, SCHEMAS } from "../schemas.ts";
import { isEvalFile, isUnderEvals } from "./evals.ts";
import {
  CONTROL_FILES,
  EXTENDS_FILE,
  type FileEntry,
  findControlFile,
  PATH_FILE,
  SCHEMA_FILE,
  VARIABLES_FILE,
} from "./repository-file.ts";

/** Bytes to fetch, in all, of files that look too large. One in UTF-16 may prove to fit once decoded. */
const OVERSIZED_ALLOWANCE = LIMITS.totalSize / 2;

const FEWER_FILES =
  "Remove some, or keep the prompts in a folder of their own and give that folder's address.";

/** Decides from a listing alone which files a snapshot needs, or that the repository is over the limits. */
export function selectFiles(listing: readonly FileEntry[]): { ok: true; paths: string[] } | Refusal {
  const entries = listing.filter((entry) => !isUnderEvals(entry));
  const refusal = checkLimits(entries, SCHEMAS[DEFAULT_VERSION]);
  if (refusal) return refusal;

  const certain = entries.filter(({ path }) => isPromptFile(path, SCHEMAS[DEFAULT_VERSION]));
  // Whether the others count depends on a schema that hasn't been read yet. If they pass a limit, taking
  // them up to the one that passes it lets `compileSnapshot` refuse them, or ignore them.
  const mayBeLater = findControlFile(entries, SCHEMA_FILE) ?? findControlFile(entries, EXTENDS_FILE);
  const possible = mayBeLater ? entries.filter(isPromptInLaterSchema) : [];
  const prompts = [...certain, ...possible, ...routableEvals(listing)];
  const taken = prompts.slice(0, (findExcess(prompts)?.index ?? Infinity) + 1);

  let allowance = OVERSIZED_ALLOWANCE;
  const affordable = taken
    .toSorted((a, b) => a.size - b.size)
    .filter(({ size }) => size <= LIMITS.promptSize || (allowance -= size) >= 0);
  return { ok: true, paths: [...controlFiles(entries), ...affordable].map(({ path }) => path).sort() };
}

export function checkLimits(entries: readonly FileEntry[], schema: Schema): Refusal | undefined {
  const oversized = controlFiles(entries).find(({ size }) => size > LIMITS.controlFileSize);
  if (oversized) {
    const message = `The file is larger than ${formatSize(LIMITS.controlFileSize)}.`;
    return tooLarge(oversized.path, message, "Shorten it.");
  }
  const excess = findExcess(entries.filter(({ path }) => isPromptFile(path, schema)));
  return excess && tooLarge(excess.path, `The repository has more than ${excess.limit}.`, FEWER_FILES);
}

export function isPromptFile(path: string, schema: Schema): boolean {
  if (path === VARIABLES_FILE) return false;
  // Workflows and dependencies are YAML and Markdown too, but nobody's prompts.
  if (/^\.github\/workflows\/|(?:^|\/)node_modules\//.test(path)) return false;
  return Object.hasOwn(schema.promptReaders, splitExtension(path).extension);
}

/** What `withoutEvals` may keep, or needs to see, once PATH has been read. */
function routableEvals(listing: readonly FileEntry[]): FileEntry[] {
  if (!findControlFile(listing, PATH_FILE)) return [];
  const isRoutable = ({ path, size }: FileEntry) =>
    !isEvalFile(path) && size <= LIMITS.promptSize && isPromptFile(path, SCHEMAS.v2);
  const evals = listing.filter(isUnderEvals);
  return [...evals.filter(({ path }) => isEvalFile(path)), ...evals.filter(isRoutable)];
}

function isPromptInLaterSchema({ path }: FileEntry): boolean {
  if (isPromptFile(path, SCHEMAS[DEFAULT_VERSION])) return false;
  return Object.values(SCHEMAS).some((schema) => isPromptFile(path, schema));
}

function controlFiles(entries: readonly FileEntry[]): FileEntry[] {
  return [...CONTROL_FILES, VARIABLES_FILE].flatMap((name) => findControlFile(entries, name) ?? []);
}

/** The first of `prompts` that is over a limit. */
function findExcess(prompts: FileEntry[]): { index: number; path: string; limit: string } | undefined {
  let total = 0;
  for (const [index, { path, size }] of prompts.entries()) {
    // A file too large to be a prompt, such as a log, is invalid by itself and doesn't stop the others.
    if (size <= LIMITS.promptSize) total += size;
    if (total > LIMITS.totalSize) return { index, path, limit: `${formatSize(LIMITS.totalSize)} of prompts` };
    if (index >= LIMITS.promptFiles)
      return { index, path, limit: `${formatNumber(LIMITS.promptFiles)} prompt files` };
  }
  return undefined;
}

function tooLarge(file: string, message: string, suggestion: string): Refusal {
  return {
    ok: false,
    reason: "too-large",
    problems: [{ severity: "error", file, line: 1, message, suggestion }],
  };
}

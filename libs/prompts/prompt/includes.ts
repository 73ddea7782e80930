import { closest } from "../../base/text/index.ts";
import { foldPath } from "../fold.ts";
import { formatSize, LIMITS } from "../limits.ts";
import { quote, type Report } from "../problem.ts";
import { tidyPath } from "../routes/pattern.ts";
import type { Draft } from "./draft.ts";
import { joinTemplates, type Template } from "./template.ts";

/** A cycle longer than this is reported as nesting that is too deep. */
const MAX_CYCLE_SHOWN = 20;
/** Limited, because each suggestion compares a name with every file. */
const MAX_COMPARED_FILES = 200;

export interface DraftFile {
  report: Report;
  draft: Draft | undefined;
}

/** A prompt with its includes in place. */
interface Linked {
  template: Template;
  size: number;
}

type Include = Draft["includes"][number] & { file: DraftFile | undefined };
type Pending = Map<DraftFile, Include[]>;

export function includeKey(path: string): string {
  return foldPath(tidyPath(path));
}

/** Appends each file's includes to its text. An invalid file has no entry in the result. */
export function linkIncludes(files: ReadonlyMap<string, DraftFile>): Map<DraftFile, Linked> {
  const find = (path: string) =>
    tidyPath(path).split("/").includes("..") ? undefined : files.get(includeKey(path));
  const pending: Pending = new Map();
  for (const file of files.values())
    pending.set(
      file,
      file.draft?.includes.map((include) => ({ ...include, file: find(include.path) })) ?? [],
    );

  // Each round links the files that are one level deeper, so no file is read twice and nothing recurses.
  const linked = new Map<DraftFile, Linked>();
  for (let depth = 0; depth <= LIMITS.includeDepth; depth++) {
    const ready = [...pending].filter(([file]) => !waitsFor(file, pending));
    for (const [file, includes] of ready) {
      pending.delete(file);
      const result = file.draft && append(file.draft, includes, linked, file.report, files);
      if (result && !file.report.firstError) linked.set(file, result);
    }
  }
  for (const file of pending.keys()) reportEndless(file, pending);
  return linked;
}

function waitsFor(file: DraftFile, pending: Pending): Include | undefined {
  return pending.get(file)?.find((include) => include.file && pending.has(include.file));
}

function append(
  draft: Draft,
  includes: Include[],
  linked: Map<DraftFile, Linked>,
  report: Report,
  files: ReadonlyMap<string, DraftFile>,
): Linked {
  const templates = [draft.template];
  let { size } = draft;
  for (const { path, line, file } of includes) {
    const fragment = file && linked.get(file);
    if (!fragment) {
      const [fault, suggestion] = file
        ? ["is invalid", "Fix that file's errors."]
        : ["doesn't exist", suggestInclude(path, report, files)];
      report.error({ line, message: `The include ${quote(path)} ${fault}.`, suggestion });
      continue;
    }
    templates.push(fragment.template);
    size += "\n\n".length + fragment.size;
    if (size > LIMITS.sizeWithIncludes) {
      const message = `With its includes, the prompt is larger than ${formatSize(LIMITS.sizeWithIncludes)}.`;
      report.error({ line, message, suggestion: "Include fewer fragments, or shorter ones." });
      break;
    }
  }
  return { template: joinTemplates(templates), size };
}

function suggestInclude(path: string, report: Report, files: ReadonlyMap<string, DraftFile>): string {
  const isCheap = !report.firstError && files.size <= MAX_COMPARED_FILES;
  const meant = isCheap && closest(includeKey(path), files.keys());
  const file = meant && files.get(meant)?.report.file;
  return file && file !== report.file
    ? `Did you mean ${file}?`
    : "Give the path of a prompt file, from the root of the repository.";
}

function reportEndless(file: DraftFile, pending: Pending): void {
  const line = waitsFor(file, pending)?.line ?? pending.get(file)?.[0]?.line ?? 1;
  const chain: DraftFile[] = [];
  let next: DraftFile | undefined = file;
  while (next && !chain.includes(next) && chain.length < MAX_CYCLE_SHOWN) {
    chain.push(next);
    next = waitsFor(next, pending)?.file;
  }
  if (next && chain.includes(next)) {
    const cycle = [...chain.slice(chain.indexOf(next)), next].map(({ report }) => report.file).join(" → ");
    file.report.error({
      line,
      message: `The includes form a cycle: ${cycle}.`,
      suggestion: "Remove one of them.",
    });
  } else {
    const message = `The includes are nested more than ${LIMITS.includeDepth} deep.`;
    file.report.error({ line, message, suggestion: "Include the fragments directly." });
  }
}

import { foldPath } from "../fold.ts";
import { formatSize, LIMITS } from "../limits.ts";
import { quote, type Report } from "../problem.ts";
import { tidyPath } from "../routes/pattern.ts";
import type { Draft } from "./draft.ts";
import { joinTemplates, type Template } from "./template.ts";

export interface DraftFile {
  report: Report;
  draft: Draft | undefined;
}

/** A prompt with its includes in place. */
interface Linked {
  template: Template;
  size: number;
  depth: number;
}

/** Gives each file's text with its includes appended, or nothing if it is invalid. Each is linked once. */
export function createLinker(files: ReadonlyMap<string, DraftFile>): (file: DraftFile) => Linked | undefined {
  const done = new Map<DraftFile, Linked | undefined>();
  const open = new Set<DraftFile>();

  function link(file: DraftFile): Linked | undefined {
    if (!done.has(file)) {
      open.add(file);
      const linked = file.draft && append(file.draft, file.report);
      open.delete(file);
      done.set(file, file.report.firstError ? undefined : linked);
    }
    return done.get(file);
  }

  function append(draft: Draft, report: Report): Linked {
    const templates = [draft.template];
    let { size } = draft;
    let depth = 0;
    for (const { path, line } of draft.includes) {
      const fragment = include(path);
      if ("message" in fragment) {
        report.error({ line, ...fragment });
        continue;
      }
      templates.push(fragment.template);
      size += "\n\n".length + fragment.size;
      depth = Math.max(depth, fragment.depth + 1);
      const excess = findExcess(size, depth);
      if (!excess) continue;
      report.error({ line, ...excess });
      break;
    }
    return { template: joinTemplates(templates), size, depth };
  }

  function include(path: string): Linked | { message: string; suggestion: string } {
    const file = tidyPath(path).split("/").includes("..") ? undefined : files.get(includeKey(path));
    if (!file) {
      const suggestion = "Give the path of a prompt file, from the root of the repository.";
      return { message: `The include ${quote(path)} doesn't exist.`, suggestion };
    }
    if (open.has(file)) {
      const chain = [...open];
      const cycle = [...chain.slice(chain.indexOf(file)), file].map(({ report }) => report.file);
      const shown = cycle.length > 6 ? [...cycle.slice(0, 2), "…", ...cycle.slice(-2)] : cycle;
      return {
        message: `The includes form a cycle: ${shown.join(" → ")}.`,
        suggestion: "Remove one of them.",
      };
    }
    return (
      link(file) ?? {
        message: `The include ${quote(path)} is invalid.`,
        suggestion: "Fix that file's errors.",
      }
    );
  }

  return link;
}

export function includeKey(path: string): string {
  return foldPath(tidyPath(path));
}

function findExcess(size: number, depth: number) {
  if (depth > LIMITS.includeDepth) {
    const message = `The includes are nested more than ${LIMITS.includeDepth} deep.`;
    return { message, suggestion: "Include the fragments directly." };
  }
  if (size > LIMITS.sizeWithIncludes) {
    const message = `With its includes, the prompt is larger than ${formatSize(LIMITS.sizeWithIncludes)}.`;
    return { message, suggestion: "Include fewer fragments, or shorter ones." };
  }
  return undefined;
}

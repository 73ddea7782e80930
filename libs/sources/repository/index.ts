import { Failure } from "../../base/failure.ts";
import {
  compileSnapshot,
  type FileEntry,
  inherit,
  type Parent,
  readExtends,
  type Refusal,
  refusalFailure,
  refuseParent,
  type RepositoryFile,
  selectFiles,
} from "../../prompts/index.ts";
import type { Origin, ReadResult, Source, SourceOptions } from "../contract.ts";
import { openAddress } from "../source.ts";

export interface Compiled {
  compiled: ReturnType<typeof compileSnapshot>;
  /** The repository that it extends. */
  parent?: Origin;
  warnings: string[];
}

/** A source's `select` for a prompt repository. One that the bot would refuse is a `Failure`. */
export function selectPrompts(entries: FileEntry[]): string[] {
  const selection = selectFiles(entries);
  if (!selection.ok) throw refusalFailure(selection);
  return selection.paths;
}

/** Compiles each read of one source together with its parent, and only when either has changed. */
export function repositoryCompiler({ github, cacheDir }: Pick<SourceOptions, "github" | "cacheDir">) {
  let opened: { key: string; source: Source } | undefined;
  let last: Compiled["compiled"] | undefined;

  async function readParent({ address, ref }: Parent<string>): Promise<ReadResult | Refusal> {
    const key = JSON.stringify([address, ref]);
    if (opened?.key !== key)
      opened = { key, source: openAddress(address, { select: selectPrompts, ref, github, cacheDir }) };
    try {
      return await opened.source.read();
    } catch (error) {
      // GitHub being away is no fault of the child's files.
      if (!(error instanceof Failure) || error.kind === "transport") throw error;
      return refuseParent(`The parent can't be used. ${error.message}`, error.suggestion);
    }
  }

  return async function compile({ files, changed, warnings }: ReadResult): Promise<Compiled> {
    if (changed) last = undefined;
    const named = readExtends(files, String);
    if (!named.ok) return { compiled: named, warnings };
    if (!named.parent) return { compiled: (last ??= compileSnapshot(files)), warnings };

    const parent = await readParent(named.parent);
    if ("ok" in parent) return { compiled: parent, warnings };
    if (parent.changed || !last) {
      const all = inherit<RepositoryFile>(files, parent.files);
      last = all.ok ? compileSnapshot(all.files) : all;
    }
    return { compiled: last, parent: parent.origin, warnings: [...warnings, ...parent.warnings] };
  };
}

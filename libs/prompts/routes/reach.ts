import type { Dimension } from "../context.ts";
import { splitExtension } from "../fold.ts";
import { LIMITS } from "../limits.ts";
import type { PromptFile, PromptFiles } from "../prompt/prompt-files.ts";
import type { Pattern, Segment } from "./pattern.ts";
import { fillGaps } from "./wildcard.ts";

/** A file that a pattern stands for, and the values with which it does. */
export interface Reached {
  path: string;
  file: PromptFile;
  bindings: Map<Dimension, string>;
}

interface Folder {
  children: Map<string, Folder>;
  /** The files that have this name, by extension. */
  files: Map<string, { path: string; file: PromptFile }>;
}

/** Routing run backwards: from a pattern to the files that some context could select with it. */
export function createReach(files: PromptFiles): (pattern: Pattern) => Iterable<Reached> {
  const root = buildTree(files);
  return function* reach(
    pattern,
    folder = root,
    depth = 0,
    bindings = new Map<Dimension, string>(),
  ): Generator<Reached> {
    const segment = pattern.segments[depth];
    if (!segment) {
      for (const extension of pattern.extensions) {
        const found = folder.files.get(extension);
        if (found) yield { ...found, bindings };
      }
      return;
    }
    const names = segment.variables.length === 0 ? segment.pieces : folder.children.keys();
    for (const name of names) {
      const child = folder.children.get(name);
      const bound = child && bind(segment, name, bindings);
      if (bound) yield* reach(pattern, child, depth + 1, bound);
    }
  };
}

function bind(
  { pieces, variables }: Segment,
  name: string,
  known: Map<Dimension, string>,
): Map<Dimension, string> | undefined {
  if (variables.length === 0) return known;
  // A variable with few possible values is filled in first: that shows where `{channel}-{type}` splits
  // `dev-chat-brief`.
  const index = variables.findIndex((variable) => known.has(variable) || variable.choices);
  const variable = variables[index];
  if (!variable) {
    const gaps = fillGaps(pieces, name, 1);
    return gaps && new Map([...known, ...variables.map((open, at) => [open, gaps[at] ?? ""] as const)]);
  }
  const value = known.get(variable);
  for (const choice of value === undefined ? (variable.choices ?? []) : [value]) {
    const merged = pieces.toSpliced(index, 2, `${pieces[index]}${choice}${pieces[index + 1]}`);
    if (!fillGaps(merged, name, 1)) continue;
    const rest = { pieces: merged, variables: variables.toSpliced(index, 1) };
    return bind(rest, name, new Map(known).set(variable, choice));
  }
  return undefined;
}

function buildTree(files: PromptFiles): Folder {
  const root: Folder = { children: new Map(), files: new Map() };
  for (const [path, file] of files) {
    const { stem, extension } = splitExtension(path);
    const names = stem.split("/");
    if (names.length > LIMITS.routeSegments) continue;
    let folder = root;
    for (const name of names) {
      const child = folder.children.get(name) ?? { children: new Map(), files: new Map() };
      folder.children.set(name, child);
      folder = child;
    }
    folder.files.set(extension, { path, file });
  }
  return root;
}

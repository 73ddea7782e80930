import { Failure } from "../base/failure.ts";
import { closest } from "../base/text/index.ts";
import type { Problem } from "../prompts/index.ts";
import { folderOf, isMarkdown, isVisible, keyOf, lastPartOf, patternFolders } from "./layout.ts";
import type { Metadata } from "./prompt.ts";

export interface Keyed {
  key: string;
  path: string;
  /** The key that its path gives, where it goes by an `id` or by a pattern's folder. That one answers too. */
  alias?: string | undefined;
}

/** Gives each file a key of its own. Of two that want the same one, the second is known by its whole path. */
export function assignKeys(files: ({ path: string } & Pick<Metadata, "key" | "id">)[], rootName: string) {
  const owners = new Map<string, Keyed>();
  const problems: Problem[] = [];
  const patterns = patternFolders(files.map(({ path }) => path));
  const wishes = files
    .map(({ path, key, id }) => {
      const pattern =
        path.endsWith("/system.md") && patterns.has(folderOf(path)) ? folderOf(path) : undefined;
      return { path, key: key ?? keyOf(path, rootName), better: key ?? id ?? pattern?.normalize() };
    })
    .sort((a, b) => Number(isNative(b)) - Number(isNative(a)));
  for (const { path, key } of wishes) if (!owners.has(key)) owners.set(key, { key, path });

  const warn = (file: string, wanted: string, given: string) => {
    const message = `${owners.get(wanted)?.path} has the key "${wanted}" too, so this prompt's is "${given}".`;
    problems.push({ severity: "warning", file, line: 1, message, suggestion: "Rename one of them." });
  };
  const keyed = wishes.map(({ path, key, better = key }): Keyed => {
    const isOwner = owners.get(key)?.path === path;
    let given = isOwner ? key : path;
    if (!isOwner) while (owners.has(given)) given += "+";
    const entry = owners.has(better) ? { key: given, path } : { key: better, path, alias: given };
    if (entry.key !== better) warn(path, better, given);
    owners.set(entry.key, entry);
    return entry;
  });
  return { keyed, problems };
}

/** A catalog's own kind of file, which wins a name from one that is there for another tool. */
function isNative({ path }: { path: string }): boolean {
  return isMarkdown(path) && isVisible(path);
}

/** The first entry whose key is `typed`, or else the only one whose key ends with it, in any case. */
export function matchKey<Entry extends Keyed>(typed: string, entries: readonly Entry[]): Entry | undefined {
  const wanted = typed.normalize();
  const exact = entries.find(({ key, alias }) => key === wanted || alias === wanted);
  if (exact) return exact;
  const ends = (key = "") => `/${key.toLowerCase()}`.endsWith(`/${wanted.toLowerCase()}`) && key !== "";
  const all = entries.filter(({ key, alias }) => ends(key) || ends(alias));
  const found = all.some(isNative) ? all.filter(isNative) : all;
  if (found.length < 2) return found[0];
  const matches = found.map(({ key }) => key);
  throw new Failure({
    kind: "input",
    code: "AMBIGUOUS_PROMPT",
    message: `"${typed}" could be any of ${matches.length} prompts.`,
    suggestion: `Give a whole key, such as ${matches.slice(0, 5).join(" or ")}.`,
    details: { candidates: matches },
  });
}

export function promptNotFound(typed: string, keys: readonly string[]): Failure {
  const known = [...keys, ...keys.map(lastPartOf)];
  // A shell completes the file's path, not its key.
  const meant = closest(typed, known) ?? closest(lastPartOf(keyOf(typed, "")), known);
  return new Failure({
    kind: "input",
    code: "PROMPT_NOT_FOUND",
    message: `There is no prompt "${typed}".`,
    suggestion: meant ? `Did you mean "${meant}"?` : 'See "guildbrief list".',
    details: { prompt_key: typed },
  });
}

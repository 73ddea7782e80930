import { Failure } from "../base/failure.ts";
import { closest } from "../base/text/index.ts";
import type { Problem } from "../prompts/index.ts";
import { keyOf, lastPartOf } from "./layout.ts";

/** Maps a key of its own to each file. Of two that want the same one, the second is known by its whole path. */
export function assignKeys(wishes: { path: string; key: string }[]) {
  const owners = new Map<string, string>();
  const problems: Problem[] = [];
  for (const { path, key } of wishes) if (!owners.has(key)) owners.set(key, path);

  for (const { path, key } of wishes) {
    if (owners.get(key) === path) continue;
    let other = path;
    while (owners.has(other)) other += "+";
    owners.set(other, path);
    const message = `${owners.get(key)} has the key "${key}" too, so this prompt's is "${other}".`;
    problems.push({ severity: "warning", file: path, line: 1, message, suggestion: "Rename one of them." });
  }
  return { keys: owners, problems };
}

/** The key that `typed` stands for: itself, or else the only one that ends with it, in any case. */
export function matchKey(typed: string, keys: readonly string[]): string | undefined {
  if (keys.includes(typed.normalize())) return typed.normalize();
  const ending = `/${typed.normalize().toLowerCase()}`;
  const matches = keys.filter((key) => `/${key.toLowerCase()}`.endsWith(ending));
  if (matches.length < 2) return matches[0];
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

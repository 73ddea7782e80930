import { PERSPECTIVE, TASKS } from "../context.ts";
import type { PromptFiles } from "../prompt/prompt-files.ts";
import { createReach } from "./reach.ts";
import { type Route, SLOTS } from "./route.ts";

/** Limited, because each pattern may have to be compared with every file. */
const MAX_PATTERNS = 50;
/** Discord's limit on an option's choice. */
const MAX_NAME_LENGTH = 100;
/** A route such as `{perspective}/{type}.md` also fits files that are there for another reason. */
const NOT_PERSPECTIVES = new Set(["", "default", "readme", ...SLOTS, ...TASKS]);

/** The perspectives that a repository's routes and files are written for. */
export function findPerspectives(routes: readonly Route[], files: PromptFiles): string[] {
  const names = new Set([...namedByConditions(routes), ...namedByFiles(routes, files)]);
  return [...names].filter((name) => !NOT_PERSPECTIVES.has(name) && name.length <= MAX_NAME_LENGTH).sort();
}

function namedByConditions(routes: readonly Route[]): string[] {
  return routes
    .flatMap(({ when }) => when)
    .filter(({ dimension }) => dimension === PERSPECTIVE)
    .flatMap(({ anyOf }) => anyOf.filter((pieces) => pieces.length === 1).flat());
}

function namedByFiles(routes: readonly Route[], files: PromptFiles): string[] {
  const open = routes.filter(({ pattern }) => pattern.variables.includes(PERSPECTIVE)).slice(0, MAX_PATTERNS);
  if (open.length === 0) return [];
  const reach = createReach(files);
  return open
    .flatMap(({ pattern }) => [...reach(pattern)])
    .flatMap(({ file, bindings }) => (file.prompt && bindings.get(PERSPECTIVE)) ?? []);
}

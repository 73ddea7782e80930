import type { PromptFile, PromptFiles } from "../prompt/prompt-files.ts";
import type { Route } from "../routes/route.ts";

const README = /(?:^|\/)readme\.[^/]+$/i;
const AT_THE_ROOT =
  /^(?:\.|docs?\/|(?:licen[cs]e|changelog|contributing|code.of.conduct|security|agents|claude)\.[^/]+$)/i;

/** The files that are about the repository, and so aren't criticized as prompts. A route may still choose one. */
export function findHousekeeping(files: PromptFiles, routes: readonly Route[]): Set<PromptFile> {
  // A repository that routes to docs/ or .prompts/ keeps its prompts there.
  const routed = new Set(routes.map(({ pattern }) => pattern.segments[0]?.pieces.join("*")));
  const fragments = new Set([...files.values()].flatMap(({ includes }) => includes));
  const housekeeping = new Set<PromptFile>();
  for (const [path, file] of files) {
    const isRouted = routed.has(path.split(/[/.]/, 1)[0]);
    if (fragments.has(path)) continue;
    if (README.test(file.path) || (AT_THE_ROOT.test(file.path) && !isRouted)) housekeeping.add(file);
  }
  return housekeeping;
}

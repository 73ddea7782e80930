import type { PromptFile, PromptFiles } from "../prompt/prompt-files.ts";
import type { Route } from "../routes/route.ts";
import { intendedControlFile } from "./repository-file.ts";

const README = /(?:^|\/)readme\.[^/]+$/i;
const AT_THE_ROOT = /^(?:\.|docs?\/|(?:licen[cs]e|changelog|contributing|code.of.conduct)\.[^/]+$)/i;
/** In lower case, these could well be a channel's or a perspective's prompt. */
const IN_CAPITALS = /^(?:SECURITY|AGENTS|CLAUDE)\.[^/]+$/;

/** The files that are about the repository, and so aren't criticized as prompts. A route may still choose one. */
export function findHousekeeping(files: PromptFiles, routes: readonly Route[]): Set<PromptFile> {
  // A repository that routes to docs/ or .prompts/ keeps its prompts there.
  const routed = new Set(routes.map(({ pattern }) => pattern.segments[0]?.pieces.join("*")));
  const fragments = new Set([...files.values()].flatMap(({ includes }) => includes));
  const housekeeping = new Set<PromptFile>();
  for (const [path, file] of files) {
    const isRouted = routed.has(path.split(/[/.]/, 1)[0]);
    if (fragments.has(path)) continue;
    const isAbout = AT_THE_ROOT.test(file.path) || IN_CAPITALS.test(file.path);
    if (README.test(file.path) || intendedControlFile(file.path) || (isAbout && !isRouted))
      housekeeping.add(file);
  }
  return housekeeping;
}

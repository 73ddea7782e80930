import { closest } from "../../base/text/index.ts";
import { findHousekeeping } from "../files/housekeeping.ts";
import type { Problem } from "../problem.ts";
import { expandPattern } from "../routes/pattern.ts";
import { nameRoute } from "../routes/route.ts";
import type { Routing } from "../snapshot.ts";
import type { Fate, Survey } from "./survey.ts";

/** Limited, because each suggestion compares a name with many paths. */
const MAX_COMPARED_PATHS = 200;

/** The prompt files that no context gets, by themselves or as a fragment. */
export function findUnusedFiles(routing: Routing, survey: Survey): Problem[] {
  // A fragment of an unused prompt needs no warning of its own.
  const fragments = new Set([...routing.files.values()].flatMap(({ includes }) => includes));
  const housekeeping = findHousekeeping(routing.files, routing.routes);
  const wanted = wantedPaths(routing);
  return [...routing.files].flatMap(([path, file]): Problem[] => {
    const fate = survey.files.get(file);
    const isUsed = fate?.outcome === "wins" || fragments.has(path);
    // An invalid file has been reported already.
    if (isUsed || file.inherited || !file.prompt || housekeeping.has(file)) return [];
    return [{ severity: "warning", file: file.path, line: 1, ...describe(path, fate, wanted) }];
  });
}

function describe(path: string, fate: Fate | undefined, wanted: string[]) {
  if (fate?.outcome === "shadowed") {
    return {
      message: `This file is never chosen: another route always matches first, such as ${nameRoute(fate.by)}.`,
      suggestion: "Give it a route in PATH that is tried before that one, or remove it.",
    };
  }
  const message = "No route reaches this file.";
  // Folding has left a folder or the file with no name.
  if (/(?:^|\/)[/.]/.test(path))
    return {
      message,
      suggestion: "Names are compared without their emoji and signs. Use a channel's id instead.",
    };
  const meant = closest(path, wanted);
  return {
    message,
    suggestion: meant ? `Did you mean to name it ${meant}?` : "Add a route for it to PATH, or remove it.",
  };
}

/** The paths that routes name outright, and where there is no file. */
function wantedPaths({ routes, files }: Routing): string[] {
  return routes
    .filter(({ pattern }) => pattern.variables.every(({ choices }) => choices))
    .flatMap(({ pattern }) => expandPattern(pattern, ({ choices = [] }) => choices))
    .filter((path) => !files.has(path))
    .slice(0, MAX_COMPARED_PATHS);
}

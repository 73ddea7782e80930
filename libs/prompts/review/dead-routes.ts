import { closest } from "../../base/text/index.ts";
import { foldPath } from "../fold.ts";
import { type Problem, quote } from "../problem.ts";
import { nameRoute, type Route, SLOTS } from "../routes/route.ts";
import { SCHEMAS } from "../schemas.ts";
import type { Snapshot } from "../snapshot.ts";
import { best, type Fate, type Survey } from "./survey.ts";

/** Limited, because each suggestion compares a name with many files. */
const MAX_COMPARED_FILES = 200;

/** The entries of PATH that win in no context. */
export function findDeadRoutes(snapshot: Snapshot, survey: Survey, unreached: string[]): Problem[] {
  return SLOTS.flatMap((slot) => {
    // A named route and its variants are one entry, which lives if any of them wins.
    const entries = new Map<{ line: number }, { route: Route; fate: Fate | undefined }>();
    for (const route of snapshot.routing.routes) {
      if (!route.origin || route.inherited || route.slot !== slot) continue;
      const entry = entries.get(route.origin) ?? { route, fate: undefined };
      const fate = survey.routes.get(route);
      entries.set(route.origin, { ...entry, fate: fate ? best(fate, entry.fate) : entry.fate });
    }
    return [...entries]
      .filter(([, { fate }]) => fate?.outcome !== "wins")
      .map(([{ line }, { route, fate }]): Problem => {
        const [cause, suggestion] = fate ? whyItLoses(fate) : whyNoFile(route, snapshot, unreached);
        const message = `${quote(route.pattern.text)} can never win: ${cause}.`;
        return { severity: "warning", file: snapshot.routing.pathFile, line, message, suggestion };
      });
  });
}

function whyItLoses(fate: Fate): [cause: string, suggestion: string] {
  if (fate.outcome === "shadowed") {
    // Line routes are tried by specificity, not in the order written, so moving one would not always help.
    return [
      `another route always matches first, such as ${nameRoute(fate.by)}`,
      "Narrow that route, or remove this one. guildbrief resolve shows the order.",
    ];
  }
  if (fate.outcome === "invalid")
    return ["every file it leads to is invalid", "Fix the problems in those files."];
  return [
    "its conditions can't all hold",
    "Check that it asks for one type, and doesn't exclude what it asks for.",
  ];
}

function whyNoFile({ pattern }: Route, snapshot: Snapshot, unreached: string[]): [string, string] {
  const readable = Object.keys(SCHEMAS[snapshot.schemaVersion].promptReaders);
  if (!pattern.extensions.some((extension) => readable.includes(extension))) {
    const later = Object.entries(SCHEMAS).find(([, { promptReaders }]) =>
      pattern.extensions.some((extension) => extension in promptReaders),
    );
    return [
      `in ${snapshot.schemaVersion}, a prompt's name ends in one of ${readable.join(", ")}`,
      later ? `Write ${later[0]} in the schema-version file.` : "Give the path of a prompt file.",
    ];
  }
  if (pattern.variables.length > 0) return ["no file fits it", "Add a file that does, or remove the route."];
  const meant = closest(foldPath(pattern.text), unreached.slice(0, MAX_COMPARED_FILES));
  const path = meant && snapshot.routing.files.get(meant)?.path;
  return ["there is no such file", path ? `Did you mean ${path}?` : "Add the file, or remove the route."];
}

import type { Problem } from "../problem.ts";
import { createReach } from "../routes/reach.ts";
import type { Routing } from "../snapshot.ts";
import type { Survey } from "./survey.ts";

const MIN_SIZE = 50;

/** A system prompt replaces the whole built-in one, which its author may think that it adds to. */
export function findShortPrompts({ routes, files }: Routing, survey: Survey): Problem[] {
  const short = new Map(
    [...files].filter(([, file]) => {
      const { prompt, includes, variables, inherited } = file;
      // An include or a server's variable may hold the rest of it.
      const isOwnText =
        !inherited && includes.length + variables.length === 0 && survey.files.get(file)?.outcome === "wins";
      return isOwnText && prompt && prompt.template.length > 0 && prompt.size < MIN_SIZE;
    }),
  );
  const reach = createReach(short);
  const reached = routes.flatMap(({ slot, pattern }) => (slot === "system" ? [...reach(pattern)] : []));
  return [...new Set(reached.map(({ file }) => file.path))].map((file) => ({
    severity: "warning",
    file,
    line: 1,
    message: "The prompt is very short, and it replaces the whole built-in one.",
    suggestion: "Say who reads the summary, what it should cover, and how long it should be.",
  }));
}

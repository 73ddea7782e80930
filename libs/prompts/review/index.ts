import type { Variables } from "../context.ts";
import { PATH_FILE } from "../files/repository-file.ts";
import { listProblems, type Problem } from "../problem.ts";
import type { Snapshot } from "../snapshot.ts";
import { findDeadRoutes } from "./dead-routes.ts";
import { findShortPrompts } from "./short-prompts.ts";
import { surveyRoutes } from "./survey.ts";
import { findUnsetVariables } from "./unset-variables.ts";
import { findUnusedFiles } from "./unused-files.ts";

/**
 * A snapshot's problems, together with the routes that can never win, the files that nothing reaches and the
 * variables that neither it nor `values` sets.
 */
export function reviewSnapshot(snapshot: Snapshot, values: Variables = {}): Problem[] {
  const { routing } = snapshot;
  const survey = surveyRoutes(routing);
  if (!survey) return listProblems([...snapshot.problems, tooIntricate(routing.pathFile)]);

  const unreached = [...routing.files].filter(([, file]) => !survey.files.has(file)).map(([path]) => path);
  return listProblems([
    ...snapshot.problems,
    ...findDeadRoutes(snapshot, survey, unreached),
    ...findUnsetVariables(snapshot, values),
    ...findShortPrompts(routing, survey),
    ...findUnusedFiles(routing, survey),
    ...(snapshot.promptCount === 0 && survey.files.size === 0 ? [NO_PROMPTS] : []),
  ]);
}

const NO_PROMPTS: Problem = {
  severity: "warning",
  file: PATH_FILE,
  line: 1,
  message: "There are no prompts here, so every summary uses the built-in ones.",
  suggestion: "Add system/default.md, or start from a template with guildbrief init.",
};

function tooIntricate(file: string): Problem {
  return {
    severity: "warning",
    file,
    line: 1,
    message: "The routes overlap too much to be checked for ones that can never win.",
    suggestion: "Use fewer routes, or check the contexts that matter with guildbrief resolve.",
  };
}

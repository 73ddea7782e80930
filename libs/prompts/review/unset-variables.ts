import { closest } from "../../base/text/index.ts";
import type { Variables } from "../context.ts";
import { VARIABLES_FILE } from "../files/repository-file.ts";
import { LIMITS } from "../limits.ts";
import { inParent, type Problem } from "../problem.ts";
import type { Snapshot } from "../snapshot.ts";

/** The uses of `{var.NAME}` that have neither a default nor a value. */
export function findUnsetVariables({ routing, defaults }: Snapshot, values: Variables): Problem[] {
  const known = Object.keys({ ...defaults, ...values });
  return [...routing.files.values()]
    .flatMap(({ path, inherited, variables }) =>
      variables.map(({ key, line }) => ({ key, line, file: path, inherited })),
    )
    .filter(({ key }) => !known.includes(key))
    .slice(0, LIMITS.problemsPerFile)
    .map(({ key, inherited, ...place }) => {
      const meant = closest(key, known);
      const problem: Problem = {
        severity: "warning",
        ...place,
        message: `{var.${key}} has no default, so it is sent as typed unless a server sets it.`,
        suggestion: meant
          ? `Did you mean {var.${meant}}?`
          : `Add it to ${VARIABLES_FILE}, or use /prompt variable set.`,
      };
      return inherited ? inParent(problem) : problem;
    });
}

import { z } from "zod";
import { storable } from "../base/storable.ts";
import { isError, type Problem } from "../prompts/index.ts";

const MAX_KEPT_PROBLEMS = 5;
const MAX_PROBLEM_TEXT = 300;

const errorReason = z.enum([
  // GitHub could not be read.
  "outage",
  "rate-limited",
  "bad-credentials",
  "not-found",
  "forbidden",
  "empty",
  // It was read, and the latest commit was refused.
  "folder-gone",
  "too-large",
  "unknown-schema",
  "no-valid-route",
  "bad-parent",
  // The guild may not read the repository that it extends, or there is none.
  "parent-not-found",
  // The gate holds those prompts back from a pin or an experiment.
  "held",
  // The latest commit is live all the same.
  "ref-gone",
  "invalid-files",
]);

const problem = z.object({
  severity: z.enum(["error", "warning"]),
  file: z.string(),
  line: z.number(),
  message: z.string(),
  suggestion: z.string(),
});

export const sourceErrorSchema = z.object({ reason: errorReason, problems: z.array(problem) });

export type ErrorReason = z.output<typeof errorReason>;

/** Why a repository is not working as its admin expects. It holds no wording of its own, and no name. */
export type SourceError = z.output<typeof sourceErrorSchema>;

/** Nobody can mend these, and they usually end by themselves. */
export const TRANSIENT_REASONS: readonly ErrorReason[] = ["outage", "rate-limited"];

/**
 * Whether an error ends a guild's access to a private source. Bad credentials do only if they are the guild's
 * own token, since revoking it is how its owner takes access back. The operator's broken token says nothing
 * about any guild's rights.
 */
export function endsAccess(reason: ErrorReason, { reader }: { reader: string | null }): boolean {
  return (
    reason === "not-found" || reason === "forbidden" || (reason === "bad-credentials" && reader !== null)
  );
}

export const isRefusedCommit = (reason: string) =>
  ["folder-gone", "too-large", "unknown-schema", "no-valid-route", "bad-parent"].includes(reason);

export const isLiveAnyway = (reason: ErrorReason) => reason === "ref-gone" || reason === "invalid-files";

export function sourceError(reason: ErrorReason, problems: readonly Problem[] = []): SourceError {
  const errors = problems.filter(isError).slice(0, MAX_KEPT_PROBLEMS);
  return {
    reason,
    problems: errors.map(({ severity, file, line, message, suggestion }) => ({
      severity,
      file: storable(file, MAX_PROBLEM_TEXT),
      line,
      message: storable(message, MAX_PROBLEM_TEXT),
      suggestion: storable(suggestion, MAX_PROBLEM_TEXT),
    })),
  };
}

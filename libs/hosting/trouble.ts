import { z } from "zod";
import type { Problem } from "../prompts/index.ts";

const MAX_KEPT_PROBLEMS = 5;
const MAX_PROBLEM_TEXT = 300;

const troubleReason = z.enum([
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

export const troubleSchema = z.object({ reason: troubleReason, problems: z.array(problem) });

export type TroubleReason = z.output<typeof troubleReason>;

/** Why a repository is not working as its admin expects. It holds no wording of its own, and no name. */
export type Trouble = z.output<typeof troubleSchema>;

/** Nobody can mend these, and they usually end by themselves. */
export const PASSING_TROUBLES: readonly TroubleReason[] = ["outage", "rate-limited"];

/**
 * Whether the right to a private source has ended. Revoking a guild's own token is how its giver takes that
 * right back, while a broken credential of the operator's says nothing of any guild.
 */
export function endsAccess(reason: TroubleReason, { reader }: { reader: string | null }): boolean {
  return (
    reason === "not-found" || reason === "forbidden" || (reason === "bad-credentials" && reader !== null)
  );
}

export const isRefusedCommit = (reason: string) =>
  ["folder-gone", "too-large", "unknown-schema", "no-valid-route"].includes(reason);

export const isLiveAnyway = (reason: TroubleReason) => reason === "ref-gone" || reason === "invalid-files";

export function trouble(reason: TroubleReason, problems: readonly Problem[] = []): Trouble {
  const errors = problems.filter(({ severity }) => severity === "error").slice(0, MAX_KEPT_PROBLEMS);
  return {
    reason,
    problems: errors.map(({ severity, file, line, message, suggestion }) => ({
      severity,
      file: storable(file),
      line,
      message: storable(message),
      suggestion: storable(suggestion),
    })),
  };
}

/** Problems quote strangers' files, and Postgres refuses JSON that holds NUL or half a surrogate pair. */
const storable = (text: string) => text.slice(0, MAX_PROBLEM_TEXT).toWellFormed().replaceAll("\0", "");

import { z } from "zod";
import { storableJson } from "../../base/storable.ts";
import type { Prisma, Verdict as Row } from "../../store/index.ts";
import type { Transaction } from "../sources.ts";

export const KEPT_VERDICTS = 30;
const MAX_TEXT = 300;

const assertion = z.object({
  type: z.string(),
  value: z.string(),
  line: z.number(),
  status: z.enum(["passed", "failed", "error", "skipped"]),
  detail: z.string().optional(),
});

const findings = z.object({
  tests: z
    .array(
      z.object({
        file: z.string(),
        description: z.string(),
        status: z.enum(["passed", "failed", "skipped", "interrupted"]),
        assertions: z.array(assertion),
      }),
    )
    .default([]),
  /** Errors in the eval files, for which no test ran. */
  problems: z
    .array(z.object({ file: z.string(), line: z.number(), message: z.string(), suggestion: z.string() }))
    .default([]),
  /** In US dollars, or null for a model with no known price. */
  cost: z.number().nullable().default(0),
  /** Why a pending verdict was put off. */
  postponed: z.object({ cause: z.enum(["model", "budget", "github"]), message: z.string() }).optional(),
});

const outcome = z.enum(["pending", "passed", "failed", "untested"]);

export type Findings = z.input<typeof findings>;
export type Outcome = z.output<typeof outcome>;
export type VerdictKey = Pick<Row, "guildId" | "snapshotId" | "commit">;
export type Verdict = ReturnType<typeof verdictOf>;

/** The outcomes with which a version may go live. */
export const CLEARED: Outcome[] = ["passed", "untested"];
export const isCleared = (outcome: string) => CLEARED.some((each) => each === outcome);

/** Evals are a repository's text, so they are neither run nor shown for a guild that has lost its right to it. */
export const STILL_READABLE = {
  subscription: {
    revoked: false,
    OR: [{ errorReason: null }, { errorReason: { notIn: ["not-found", "parent-not-found"] } }],
  },
} satisfies Prisma.VerdictWhereInput;

export function verdictOf(row: Row) {
  const { snapshotId, commit, isHeld, createdAt, dueAt } = row;
  return {
    snapshotId,
    commit,
    outcome: outcome.catch("pending").parse(row.outcome),
    isHeld,
    createdAt,
    dueAt: dueAt ?? undefined,
    ...(findings.safeParse(row.findings).data ?? findings.parse({})),
  };
}

/** A guild's eval results, newest first. A version's has the same `snapshotId` and `commit` as the version. */
export async function readVerdicts(db: Transaction, guildId: string, where: Prisma.VerdictWhereInput = {}) {
  const rows = await db.verdict.findMany({
    where: { ...where, guildId, ...STILL_READABLE },
    orderBy: { createdAt: "desc" },
  });
  return rows.map(verdictOf);
}

export const findingsColumn = (found: Findings) => storableJson(findings.parse(found), MAX_TEXT);

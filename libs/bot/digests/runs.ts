import { randomUUID } from "node:crypto";
import { z } from "zod";
import { defineQueue } from "../../cluster/index.ts";
import type { Database, Digest } from "../../store/index.ts";
import { nextRun } from "./run-times.ts";

/** A job only says which digest to look at. Its row says what is left to do, so any job can be repeated. */
export const digestQueue = defineQueue({
  name: "digest",
  payload: z.object({ digestId: z.uuid(), guildId: z.string().optional() }),
  retry: { attempts: 4, delayMs: 2000 },
  title: ({ digestId, guildId = "a server" }) => `digest ${digestId} for ${guildId}`,
});

export interface Run {
  /** The run's correlation id, which its post carries. */
  id: string;
  until: Date;
}

const NO_RUN = { runId: null, runUntil: null, postingAfter: null };

/** The digests to queue now. Each is handed to one caller, and again at `againAt` if still due. */
export function claimDue(db: Database, now: Date, againAt: Date) {
  return db.digest.updateManyAndReturn({
    where: { wakeAt: { lte: now } },
    data: { wakeAt: againAt },
    select: { id: true, guildId: true },
  });
}

/** The run that an earlier attempt began and didn't finish. */
export function runOf({ runId, runUntil }: Digest): Run | undefined {
  return runId && runUntil ? { id: runId, until: runUntil } : undefined;
}

/** A retry keeps its period, so that it pays for nothing twice, unless a later run has since fallen due. */
export async function beginRun(db: Database, digest: Digest, now: Date): Promise<Run> {
  const unfinished = runOf(digest);
  if (unfinished && nextRun(digest, unfinished.until) > now) return unfinished;

  const run = { id: randomUUID(), until: now };
  // If another worker got further meanwhile, this matches nothing, and the run is stopped before it posts.
  const { id, runId, postingAfter, coveredUntil } = digest;
  await db.digest.updateMany({
    where: { id, runId, postingAfter, coveredUntil },
    data: { runId: run.id, runUntil: run.until, postingAfter: null },
  });
  return run;
}

/** False if the run must not post: the digest was paused or deleted, or another worker has finished it. */
export async function markPosting(
  db: Database,
  { id }: Digest,
  run: Run,
  postingAfter: string,
): Promise<boolean> {
  const { count } = await db.digest.updateMany({
    where: { id, runId: run.id, wakeAt: { not: null } },
    data: { postingAfter },
  });
  return count > 0;
}

export function finishRun(db: Database, digest: Digest, run: Run): Promise<void> {
  return endRun(db, digest, run, { coveredUntil: run.until, problem: null });
}

/** Gives a run up. Its period stays uncovered, so the next run takes it in. */
export function skipRun(db: Database, digest: Digest, run: Run, problem: string): Promise<void> {
  return endRun(db, digest, run, { problem });
}

async function endRun(db: Database, digest: Digest, run: Run, outcome: Partial<Digest>): Promise<void> {
  const nextRunAt = nextRun(digest, run.until);
  const where = { id: digest.id, runId: run.id };
  await db.$transaction([
    // A pause that came during the run stays.
    db.digest.updateMany({ where: { ...where, wakeAt: { not: null } }, data: { wakeAt: nextRunAt } }),
    db.digest.updateMany({ where, data: { ...NO_RUN, ...outcome, nextRunAt } }),
  ]);
}

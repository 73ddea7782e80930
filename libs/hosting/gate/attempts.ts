import { z } from "zod";
import { defineQueue } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { Database, Prisma } from "../../store/index.ts";
import { deliverAgain } from "./hold.ts";
import {
  type Findings,
  findingsColumn,
  isCleared,
  type Outcome,
  STILL_READABLE,
  type VerdictKey,
  verdictOf,
} from "./verdicts.ts";

/** An attempt that has recorded nothing after this long was lost, and is made again. */
export const ATTEMPT_MS = 10 * 60_000;
const FIRST_WAIT_MS = 15_000;
const LONGEST_WAIT_MS = 30 * 60_000;
const ATTEMPTS_PER_SWEEP = 500;

const PENDING = {
  OR: [{ isHeld: true }, { experimentId: { not: null } }],
  outcome: "pending",
  ...STILL_READABLE,
};

export const verdictKey = z.object({ guildId: z.string(), snapshotId: z.string(), commit: z.string() });

/** The first step to a verdict, in which a fetcher gets the evals. Postgres says when one is due, so none is retried. */
export const gateQueue = defineQueue({
  name: "gate",
  payload: verdictKey,
  retry: { attempts: 1, delayMs: 0 },
  title: ({ guildId }) => `fetch evals for ${guildId}`,
});

/** Queues an attempt at each verdict that is due. */
export async function requestVerdicts({ db, cluster }: Services, where: Prisma.VerdictWhereInput = {}) {
  const isDue = { ...where, ...PENDING, dueAt: { lte: new Date() } };
  for (const row of await db.verdict.findMany({ where: isDue, take: ATTEMPTS_PER_SWEEP })) {
    const key = verdictKey.parse(row);
    const dueAt = new Date(Date.now() + ATTEMPT_MS);
    const { count } = await db.verdict.updateMany({ where: { ...key, dueAt: row.dueAt }, data: { dueAt } });
    if (count > 0)
      await cluster.queue(gateQueue).add(key, { deduplication: { id: Object.values(key).join("-") } });
  }
}

/** Cuts short the wait of a postponed verdict. One that is decided stands. */
export async function retryVerdict(services: Services, guildId: string): Promise<void> {
  const where = { guildId, ...PENDING, attempts: { gt: 0 } };
  await services.db.verdict.updateMany({ where, data: { dueAt: new Date() } });
  await requestVerdicts(services, { guildId });
}

export const findPending = (db: Database, key: VerdictKey) =>
  db.verdict.findFirst({ where: { ...key, ...PENDING } });

export async function recordVerdict(
  services: Services,
  key: VerdictKey,
  outcome: Exclude<Outcome, "pending">,
  findings: Findings,
): Promise<void> {
  await services.db.verdict.updateMany({
    where: { ...key, outcome: "pending" },
    data: { outcome, findings: findingsColumn(findings), dueAt: null, isNews: outcome !== "passed" },
  });
  if (isCleared(outcome)) await deliverAgain(services, key.guildId);
}

export async function postponeVerdict(
  db: Database,
  key: VerdictKey,
  postponed: NonNullable<Findings["postponed"]>,
) {
  const row = await findPending(db, key);
  if (!row) return;
  const waitMs = Math.min(FIRST_WAIT_MS * 2 ** row.attempts, LONGEST_WAIT_MS);
  // An outage usually ends before anybody could act on it, but a budget stays spent for the day.
  const isNews = postponed.cause === "budget" && verdictOf(row).postponed?.cause !== "budget";
  await db.verdict.updateMany({
    where: { ...key, outcome: "pending" },
    data: {
      findings: findingsColumn({ postponed }),
      attempts: { increment: 1 },
      dueAt: new Date(Date.now() + waitMs),
      isNews: row.isNews || isNews,
    },
  });
}

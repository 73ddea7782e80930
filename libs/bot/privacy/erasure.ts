import { randomUUID } from "node:crypto";
import { z } from "zod";
import { repeat, type Repeating } from "../../base/lifecycle.ts";
import { defineQueue } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { replyTarget, snowflake } from "../../discord/index.ts";
import { optOutsChanged } from "./opt-outs.ts";

const CHECK_MS = 15_000;

const common = z.object({
  guildId: snowflake,
  /** In epoch milliseconds. Without it, the time when the job was queued. */
  at: z.number().optional(),
});

const erasure = z.discriminatedUnion("cause", [
  common.extend({ cause: z.literal("removed") }),
  common.extend({ cause: z.literal("admin"), correlationId: z.string(), reply: replyTarget }),
]);

export type Erasure = z.output<typeof erasure>;

export const eraseQueue = defineQueue({
  name: "erase",
  payload: erasure,
  // A deletion is owed however long a store is away: these waits add up to more than a day.
  retry: { attempts: 18, delayMs: 1000 },
  title: ({ guildId }) => `erase the data of ${guildId}`,
  runsOnce: () => true,
});

type Stores = Pick<Services, "db" | "cluster" | "vault" | "log">;

/** It is recorded in Postgres until it is done, so that a wipe of the queue doesn't lose it. */
export async function requestErasure({ db, cluster, vault, log }: Stores, request: Erasure): Promise<void> {
  const { guildId, at = Date.now() } = request;
  const job = { ...request, at };
  const id = randomUUID();
  const record = { correlationId: id, queue: eraseQueue.name, guildId, askedAt: new Date(at) };
  await db.pendingRequest
    .create({ data: { ...record, checkAt: new Date(), sealedJob: vault.seal(JSON.stringify(job)) } })
    .catch((err: unknown) => log.warn({ err, guildId }, "could not record an erasure"));
  await cluster.queue(eraseQueue).add(job, { id });
}

/** Queues each recorded erasure again. A queue that still has the job ignores that. */
export function recoverErasures({ db, cluster, vault, log }: Stores): Repeating {
  const queue = cluster.queue(eraseQueue);
  const onError = (err: unknown) => log.warn({ err }, "could not check the pending erasures");

  async function requeue({ correlationId: id, sealedJob }: { correlationId: string; sealedJob: string }) {
    await queue.add(erasure.parse(JSON.parse(vault.open(sealedJob))), { id });
  }

  async function requeueAll(): Promise<void> {
    const records = await db.pendingRequest.findMany({ where: { queue: eraseQueue.name } });
    await Promise.all(records.map(requeue));
  }

  return repeat(CHECK_MS, requeueAll, onError);
}

export async function forgetRequests(
  { db, cluster }: Pick<Services, "db" | "cluster">,
  { guildId, cause }: Erasure,
  until: Date,
): Promise<void> {
  const older = { lte: until };
  await db.storedSummary.deleteMany({ where: { guildId, createdAt: older } });
  await db.summaryMeasure.deleteMany({ where: { guildId, createdAt: older } });
  await db.pendingRequest.deleteMany({ where: { guildId, askedAt: older, queue: { not: eraseQueue.name } } });
  await db.storedAnswer.deleteMany({ where: { guildId, createdAt: older } });
  // Today's spending stays, or erasing would reset the budget. A share's account is the guild's id, a colon and a name.
  const accounts = [{ guildId }, { guildId: { startsWith: `${guildId}:` } }];
  const today = new Date(until.toISOString().slice(0, 10));
  await db.modelSpend.deleteMany({ where: { OR: accounts, day: { lt: today } } });
  // While the bot stays, an admin must not be able to undo a member's choice.
  if (cause === "admin") return;
  await db.optOut.deleteMany({ where: { guildId, OR: [{ chosenAt: null }, { chosenAt: older }] } });
  await cluster.events.publish(optOutsChanged, { guildId });
}

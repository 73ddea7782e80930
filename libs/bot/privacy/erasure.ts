import { z } from "zod";
import { type Cluster, defineQueue } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { replyTarget, snowflake } from "../../discord/index.ts";
import { optOutsChanged } from "./opt-outs.ts";

const erasure = z.discriminatedUnion("cause", [
  z.object({
    cause: z.literal("removed"),
    guildId: snowflake,
    /** In epoch milliseconds. Without it, the time when the job was queued. */
    at: z.number().optional(),
  }),
  z.object({ cause: z.literal("admin"), guildId: snowflake, correlationId: z.string(), reply: replyTarget }),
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

export function requestErasure(cluster: Pick<Cluster, "queue">, request: Erasure): Promise<void> {
  return cluster.queue(eraseQueue).add(request);
}

export async function forgetRequests(
  { db, cluster }: Pick<Services, "db" | "cluster">,
  { guildId, cause }: Erasure,
  until: Date,
): Promise<void> {
  const older = { lte: until };
  await db.storedSummary.deleteMany({ where: { guildId, createdAt: older } });
  await db.summaryMeasure.deleteMany({ where: { guildId, createdAt: older } });
  await db.pendingRequest.deleteMany({ where: { guildId, askedAt: older } });
  await db.storedAnswer.deleteMany({ where: { guildId, createdAt: older } });
  // While the bot stays, an admin must not be able to undo a member's choice.
  if (cause === "admin") return;
  await db.optOut.deleteMany({ where: { guildId, OR: [{ chosenAt: null }, { chosenAt: older }] } });
  await cluster.events.publish(optOutsChanged, { guildId });
}

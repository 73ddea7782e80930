import { LRUCache } from "lru-cache";
import { z } from "zod";
import { defineTopic } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";

export const optOutsChanged = defineTopic({ name: "opt-outs", payload: z.object({ guildId: z.string() }) });

const MAX_GUILDS = 50_000;
/** Bounds the harm if a process dies between saving a change and announcing it. */
const MAX_AGE_MS = 5 * 60_000;

export interface MemberKey {
  guildId: string;
  userId: string;
}

export async function isOptedOut({ db }: Pick<Services, "db">, member: MemberKey): Promise<boolean> {
  return (await db.optOut.count({ where: member })) > 0;
}

export async function setOptedOut(
  { db, cluster }: Pick<Services, "db" | "cluster">,
  member: MemberKey,
  optedOut: boolean,
): Promise<void> {
  // A choice that is made again is newer than a removal of the bot whose erasure has yet to run.
  const update = { chosenAt: new Date() };
  if (optedOut) await db.optOut.upsert({ where: { guildId_userId: member }, create: member, update });
  else await db.optOut.deleteMany({ where: member });
  await cluster.events.publish(optOutsChanged, { guildId: member.guildId });
}

export interface OptOuts {
  /** Rejects when they can't be read: nobody is summarized on a guess. */
  of(guildId: string): Promise<ReadonlySet<string>>;
  close(): void;
}

export async function watchOptOuts({ db, cluster }: Pick<Services, "db" | "cluster">): Promise<OptOuts> {
  // Holding the promise means that a change also discards a read that is still under way.
  const cache = new LRUCache<string, Promise<ReadonlySet<string>>>({ max: MAX_GUILDS, ttl: MAX_AGE_MS });
  const close = await cluster.events.subscribe(optOutsChanged, {
    onEvent: ({ guildId }) => cache.delete(guildId),
    onGap: () => cache.clear(),
  });

  async function read(guildId: string) {
    const rows = await db.optOut.findMany({ where: { guildId } });
    return new Set(rows.map(({ userId }) => userId));
  }

  return {
    close,
    of(guildId) {
      const held = cache.get(guildId);
      if (held) return held;
      const reading = read(guildId);
      cache.set(guildId, reading);
      reading.catch(() => cache.delete(guildId));
      return reading;
    },
  };
}

import { z } from "zod";
import { defineTopic } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { cacheByGuild, type GuildCache } from "./guild-cache.ts";

export const optOutsChanged = defineTopic({ name: "opt-outs", payload: z.object({ guildId: z.string() }) });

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

export type OptOuts = GuildCache<ReadonlySet<string>>;

export function watchOptOuts({ db, cluster }: Pick<Services, "db" | "cluster">): Promise<OptOuts> {
  return cacheByGuild(cluster, optOutsChanged, async (guildId) => {
    const rows = await db.optOut.findMany({ where: { guildId } });
    return new Set(rows.map(({ userId }) => userId));
  });
}

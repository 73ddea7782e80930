import { type Client, GatewayDispatchEvents } from "discord.js";
import pLimit from "p-limit";
import { repeat, type Repeating } from "../../libs/base/lifecycle.ts";
import { requestErasure } from "../../libs/bot/privacy/index.ts";
import type { Services } from "../../libs/cluster/runtime/index.ts";
import type { PendingWork } from "./pending-work.ts";
import { shardOf } from "./sharding.ts";

/** How soon a removal is made good, if the stores were away when it happened. */
const RECONCILE_MS = 15 * 60_000;

interface Tracked {
  client: Client;
  applicationId: string;
  shardCount: number;
  pending: PendingWork;
}

/**
 * Deletes the data of guilds that remove the bot, whether it was on or off at the time. It follows Discord's
 * own events, because discord.js's cache keeps a guild that left between two sessions.
 */
export function trackMembership(
  services: Services,
  { client, applicationId, shardCount, pending }: Tracked,
): Repeating {
  const { db, log } = services;
  /** Only for shards that have connected. A guild in an outage is still listed. */
  const guildsByShard = new Map<number, Set<string>>();
  const isAbsent = (id: string) => guildsByShard.get(shardOf(id, shardCount))?.has(id) === false;
  /** When each guild removed the bot, until its erasure is queued. It is owed even if the bot is invited back. */
  const removals = new Map<string, number>();
  // Shards that connect together would each insert the same rows.
  const oneAtATime = pLimit(1);
  const warn = (err: unknown) => log.warn({ err }, "could not record the bot's guilds, and will try again");

  async function remember(ids: string[]): Promise<void> {
    await db.joinedGuild.createMany({ data: ids.map((id) => ({ applicationId, id })), skipDuplicates: true });
  }

  async function forget(id: string): Promise<void> {
    await requestErasure(services, { guildId: id, cause: "removed", at: removals.get(id) });
    removals.delete(id);
    if (isAbsent(id)) await db.joinedGuild.deleteMany({ where: { applicationId, id } });
    log.info({ guildId: id }, "removed from a guild, whose data will be deleted");
  }

  async function reconcile(): Promise<void> {
    const rows = await db.joinedGuild.findMany({ where: { applicationId }, select: { id: true } });
    const known = new Set(rows.map(({ id }) => id));
    await remember([...guildsByShard.values()].flatMap((ids) => [...ids].filter((id) => !known.has(id))));
    for (const id of new Set([...removals.keys(), ...[...known].filter(isAbsent)])) await forget(id);
  }

  client.ws.on(GatewayDispatchEvents.Ready, ({ guilds }: { guilds: { id: string }[] }, shard) => {
    guildsByShard.set(shard, new Set(guilds.map(({ id }) => id)));
    pending.add(oneAtATime(reconcile).catch(warn));
  });
  client.ws.on(GatewayDispatchEvents.GuildCreate, ({ id }: { id: string }, shard) => {
    if (!isAbsent(id)) return;
    guildsByShard.get(shard)?.add(id);
    pending.add(remember([id]).catch(warn));
  });
  client.ws.on(GatewayDispatchEvents.GuildDelete, (guild: { id: string; unavailable?: boolean }, shard) => {
    if (guild.unavailable) return;
    guildsByShard.get(shard)?.delete(guild.id);
    removals.set(guild.id, Date.now());
    pending.add(forget(guild.id).catch(warn));
  });

  return repeat(RECONCILE_MS, reconcile, warn);
}

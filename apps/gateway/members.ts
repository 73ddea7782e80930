import { type Client, Status } from "discord.js";
import { MINUTE_MS } from "../../libs/base/durations.ts";
import type { Services } from "../../libs/cluster/runtime/index.ts";
import { memberOf, serveMembers } from "../../libs/discord/index.ts";

/** Of the 120 events that a shard may send in a minute. Discord closes the connection of one that sends more. */
const QUERIES_PER_MINUTE = 100;
/** A guild may have used at most a third as many as are still free, so a quiet guild finds some left. */
const FREE_PER_USED = 3;
const ANSWER_MS = 5000;

/** Makes a function that says whether a guild may use one of its shard's events now, and counts it if so. */
export function shardAllowance(now = () => performance.now()) {
  const sent = new Map<number, { guildId: string; at: number }[]>();

  return function take(shardId: number, guildId: string): boolean {
    const recent = (sent.get(shardId) ?? []).filter(({ at }) => now() - at < MINUTE_MS);
    const used = recent.filter((each) => each.guildId === guildId).length;
    if (used * FREE_PER_USED >= QUERIES_PER_MINUTE - recent.length) return false;
    sent.set(shardId, [...recent, { guildId, at: now() }]);
    return true;
  };
}

/** Looks up members of this gateway's guilds for the whole cluster. Resolves to a function that stops it. */
export function lookUpMembers({ cluster, log }: Pick<Services, "cluster" | "log">, client: Client) {
  const take = shardAllowance();

  return serveMembers(cluster, async ({ guildId, userIds, withRoles }) => {
    const guild = client.guilds.cache.get(guildId);
    if (!guild) return undefined;
    const status = client.ws.shards.get(guild.shardId)?.status;
    const isConnected = status === Status.Ready || status === Status.WaitingForGuilds;
    if (!guild.available || !isConnected || !take(guild.shardId, guildId)) return [];

    try {
      const members = await guild.members.fetch({ user: userIds, time: ANSWER_MS });
      return userIds.map((id) => {
        const member = members.get(id);
        if (member && withRoles) return memberOf(member);
        return { id, roleIds: [], nickname: member?.nickname ?? undefined };
      });
    } catch (err) {
      log.warn({ err, guildId }, "Discord didn't send the members that were asked for");
      return [];
    }
  });
}

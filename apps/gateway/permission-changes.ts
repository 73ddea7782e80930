import { type Client, Events, GatewayDispatchEvents } from "discord.js";
import { LRUCache } from "lru-cache";
import { upTo } from "../../libs/base/cache.ts";
import { LONG_WAIT_MS, permissionsChanged } from "../../libs/bot/access/index.ts";
import type { Cluster } from "../../libs/cluster/index.ts";
import { compareIds } from "../../libs/discord/index.ts";

const { ChannelUpdate, GuildRoleDelete, GuildRoleUpdate } = GatewayDispatchEvents;

/** Tells the resolvers when a guild's roles or channels change while one of its requests may be under way. */
export function announcePermissionChanges({ events }: Pick<Cluster, "events">, client: Client): void {
  const latestRequests = new LRUCache<string, string>({ ...upTo(10_000), ttl: LONG_WAIT_MS });

  client.on(Events.InteractionCreate, ({ id, guildId }) => {
    if (guildId && compareIds(id, latestRequests.get(guildId) ?? "0") > 0) latestRequests.set(guildId, id);
  });
  for (const event of [ChannelUpdate, GuildRoleUpdate, GuildRoleDelete]) {
    client.ws.on(event, ({ guild_id: guildId }: { guild_id: string }) => {
      const afterInteractionId = latestRequests.get(guildId);
      if (!afterInteractionId) return;
      latestRequests.delete(guildId);
      void events.publish(permissionsChanged, { guildId, afterInteractionId });
    });
  }
}

import { LRUCache } from "lru-cache";
import { upTo } from "../../base/cache.ts";
import type { Cluster, defineTopic } from "../../cluster/index.ts";

const MAX_GUILDS = 50_000;
/** Bounds the harm if a process dies between saving a change and announcing it. */
const MAX_AGE_MS = 5 * 60_000;

export interface GuildCache<Value> {
  /** Rejects when it can't be read: nothing is summarized on a guess. */
  of(guildId: string): Promise<Value>;
  close(): void;
}

/** Keeps what `read` gives for each guild, until an event says that it has changed. */
export async function cacheByGuild<Value>(
  { events }: Pick<Cluster, "events">,
  changed: ReturnType<typeof defineTopic<{ guildId: string }>>,
  read: (guildId: string) => Promise<Value>,
): Promise<GuildCache<Value>> {
  // Holding the promise means that a change also discards a read that is still under way.
  const cache = new LRUCache<string, Promise<Value>>({ ...upTo(MAX_GUILDS), ttl: MAX_AGE_MS });
  const close = await events.subscribe(changed, {
    onEvent: ({ guildId }) => cache.delete(guildId),
    onGap: () => cache.clear(),
  });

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

import type { Database } from "../../store/index.ts";

export const USAGE_DAYS = 30;

/** How requests for a guild's prompts were answered. A stale snapshot is both a hit and a fallback. */
export interface Usage {
  memory: number;
  redis: number;
  db: number;
  misses: number;
  fallbacks: number;
}

/** Counts in memory, so that serving makes no query, and saves every guild's figures in one statement. */
export function createUsageTally(db: Database) {
  let unsaved = new Map<string, Usage>();

  return {
    of(guildId: string): Usage {
      let usage = unsaved.get(guildId);
      if (!usage) unsaved.set(guildId, (usage = { memory: 0, redis: 0, db: 0, misses: 0, fallbacks: 0 }));
      return usage;
    },

    async save(): Promise<void> {
      if (unsaved.size === 0) return;
      const rows = Array.from(unsaved, ([guildId, usage]) => ({ guild_id: guildId, ...usage }));
      unsaved = new Map();
      // The join drops guilds that have left meanwhile, and the order keeps two workers from deadlocking.
      await db.$executeRaw`
        INSERT INTO prompt_usage AS saved (guild_id, day, memory, redis, db, misses, fallbacks)
        SELECT guild_id, (now() AT TIME ZONE 'UTC')::date, memory, redis, db, misses, fallbacks
        FROM jsonb_to_recordset(${JSON.stringify(rows)}::jsonb)
          AS tally (guild_id text, memory int, redis int, db int, misses int, fallbacks int)
        JOIN guild_configs USING (guild_id)
        ORDER BY guild_id
        ON CONFLICT (guild_id, day) DO UPDATE SET
          memory = saved.memory + excluded.memory,
          redis = saved.redis + excluded.redis,
          db = saved.db + excluded.db,
          misses = saved.misses + excluded.misses,
          fallbacks = saved.fallbacks + excluded.fallbacks`;
    },
  };
}

/** A guild's figures, as far back as they are kept. */
export async function readUsage(db: Database, guildId: string): Promise<Usage> {
  const { _sum: sum } = await db.promptUsage.aggregate({
    where: { guildId },
    _sum: { memory: true, redis: true, db: true, misses: true, fallbacks: true },
  });
  return {
    memory: sum.memory ?? 0,
    redis: sum.redis ?? 0,
    db: sum.db ?? 0,
    misses: sum.misses ?? 0,
    fallbacks: sum.fallbacks ?? 0,
  };
}

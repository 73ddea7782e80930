import type { Database } from "../../store/index.ts";

interface Day {
  day: string;
  summaries: number;
  costUsd: number;
  fallbacks: number;
  up: number;
  down: number;
}

export function readActivity(db: Database, guildId: string): Promise<Day[]> {
  return db.$queryRaw<Day[]>`
    SELECT to_char(days.day, 'YYYY-MM-DD') AS day,
      (SELECT count(*)::int FROM summaries
        WHERE guild_id = ${guildId} AND (created_at AT TIME ZONE 'UTC')::date = days.day) AS summaries,
      (SELECT coalesce(sum(nanodollars), 0)::float8 / 1e9 FROM model_spend
        WHERE guild_id = ${guildId} AND day = days.day) AS "costUsd",
      (SELECT coalesce(sum(fallbacks), 0)::int FROM prompt_usage
        WHERE guild_id = ${guildId} AND day = days.day) AS fallbacks,
      0 AS up, 0 AS down
    FROM (SELECT (now() AT TIME ZONE 'UTC')::date - ago AS day FROM generate_series(0, 29) AS ago) AS days
    ORDER BY days.day`;
}

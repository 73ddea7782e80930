import type { Database } from "../../store/index.ts";

const DAYS = 30;

export interface Day {
  /** YYYY-MM-DD, in UTC. */
  day: string;
  summaries: number;
  /** All that the budget paid for, trials and evals too. It leaves out the `unpriced` summaries, of unknown price. */
  costUsd: number;
  unpriced: number;
  /** Summaries made with stale or built-in prompts in place of the guild's own, or without the model. */
  fallbacks: number;
  /** Votes on that day's summaries. */
  up: number;
  down: number;
}

/** Each of the last 30 days, oldest first and ending with today. */
export function readDays(db: Database, guildId: string): Promise<Day[]> {
  return db.$queryRaw<Day[]>`
    SELECT to_char(days.day, 'YYYY-MM-DD') AS day,
      count(correlation_id)::int AS summaries,
      -- A process of the last release drops spending after two days, which leaves only the summaries' own costs.
      greatest(sum(cost_usd), max(nanodollars)::float8 / 1e9, 0) AS "costUsd",
      (count(correlation_id) - count(cost_usd))::int AS unpriced,
      count(*) FILTER (WHERE prompts_fell_back OR model_fell_back)::int AS fallbacks,
      sum(up)::int AS up, sum(down)::int AS down
    FROM generate_series(${DAYS - 1}::int, 0, -1) AS ago
    CROSS JOIN LATERAL (SELECT date_trunc('day', now() AT TIME ZONE 'UTC') - ago * interval '1 day' AS day) days
    LEFT JOIN model_spend spend ON spend.guild_id = ${guildId} AND spend.day = days.day::date
    LEFT JOIN summary_measures summary ON summary.guild_id = ${guildId}
      AND created_at >= days.day AT TIME ZONE 'UTC' AND created_at < (days.day + interval '1 day') AT TIME ZONE 'UTC'
    CROSS JOIN LATERAL (
      SELECT count(*) FILTER (WHERE is_up) AS up, count(*) FILTER (WHERE NOT is_up) AS down
      FROM votes WHERE votes.correlation_id = summary.correlation_id) votes
    GROUP BY 1 ORDER BY 1`;
}

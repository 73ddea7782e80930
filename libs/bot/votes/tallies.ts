import { type Database, Prisma } from "../../store/index.ts";
import { type Estimate, estimateShare } from "./intervals.ts";

const MAX_VERSIONS = 200;

export interface Tally {
  summaries: number;
  up: number;
  down: number;
  voters: number;
  /**
   * How many independent opinions the votes are worth. One member's votes go together, and so do the votes on one
   * summary, or on one asker's in an experiment. So this is the fewest of those.
   */
  opinions: number;
  /** The share of 👍, with each voter counting once. Unset without votes. */
  approval?: Required<Estimate>;
}

export interface VersionVotes extends Tally {
  /** Null for the built-in prompts. */
  file: string | null;
  /** A commit. Null when the guild's own prompts weren't in use. */
  version: string | null;
  lastUsedAt: Date;
}

type Row<Key> = Omit<Tally, "approval"> & { key: Key; approval: number | null; lastUsedAt: Date };

/** Tallies the summaries that match `where`, for each value of the JSON `key`, the latest used first. */
export async function tallyBy<Key>(db: Database, key: Prisma.Sql, where: Prisma.Sql) {
  const rows = await db.$queryRaw<Row<Key>[]>`
    WITH summaries AS (
      SELECT ${key} AS key, correlation_id, created_at, coalesce(experiment_id::text || lot, correlation_id) AS origin
      FROM summary_measures WHERE ${where}
    ), ballots AS (
      SELECT key, origin, user_id, is_up::int AS up, count(*) OVER (PARTITION BY key, user_id) AS by_voter
      FROM summaries JOIN votes USING (correlation_id)
    ), tallies AS (
      SELECT key, sum(up) AS up, sum(1 - up) AS down, count(DISTINCT user_id) AS voters,
        count(DISTINCT origin) AS origins, sum(up::numeric / by_voter) AS ayes
      FROM ballots GROUP BY key
    )
    SELECT key, summaries, "lastUsedAt", coalesce(up, 0)::int AS up, coalesce(down, 0)::int AS down,
      coalesce(voters, 0)::int AS voters, coalesce(least(voters, origins), 0)::int AS opinions,
      round(ayes / voters, 9)::float8 AS approval
    FROM (SELECT key, count(*)::int AS summaries, max(created_at) AS "lastUsedAt" FROM summaries GROUP BY key) used
    LEFT JOIN tallies USING (key) ORDER BY "lastUsedAt" DESC LIMIT ${MAX_VERSIONS}`;
  return rows.map(({ approval, ...row }) => ({
    ...row,
    approval: approval === null ? undefined : estimateShare(approval, row.opinions),
  }));
}

/** For each prompt file at each version, the latest used first. */
export async function readVotesByVersion(db: Database, guildId: string): Promise<VersionVotes[]> {
  const tallies = await tallyBy<Pick<VersionVotes, "file" | "version">>(
    db,
    Prisma.sql`jsonb_build_object('file', file, 'version', version)`,
    Prisma.sql`guild_id = ${guildId}`,
  );
  return tallies.map(({ key, ...tally }) => ({ ...key, ...tally }));
}

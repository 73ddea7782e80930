import type { Database } from "../store/index.ts";
import { type Amount, NOTHING, plus } from "./caps.ts";

export interface Entry extends Amount {
  /** A UTC day, as YYYY-MM-DD. */
  day: string;
  guildId: string;
}

export const ALL_GUILDS = "*";

export const accountOf = ({ day, guildId }: Pick<Entry, "day" | "guildId">) => `${day}/${guildId}`;

/** Running totals by day and guild. */
export interface Ledger {
  /** Adds all the entries at once, each to a different account, and returns those accounts' new totals. */
  add(entries: Entry[]): Promise<Entry[]>;
  /** Drops the guilds' totals from before `day`. The overall ones stay, as the operator's record. */
  prune(day: string): Promise<void>;
}

/** Shared by the cluster. It is in Postgres, so that wiping Redis can't reset a cap. */
export function databaseLedger(db: Database): Ledger {
  return {
    // Rows are locked in one order by every process, which rules out a deadlock.
    add: (entries) => db.$queryRaw<Entry[]>`
      INSERT INTO model_spend AS total (day, guild_id, nanodollars, unpriced_tokens)
      SELECT * FROM json_to_recordset(${JSON.stringify(entries)}::json)
        AS entry (day date, "guildId" text, nanodollars bigint, "unpricedTokens" bigint)
      ORDER BY 1, 2
      ON CONFLICT (day, guild_id) DO UPDATE SET
        nanodollars = total.nanodollars + excluded.nanodollars,
        unpriced_tokens = total.unpriced_tokens + excluded.unpriced_tokens
      RETURNING to_char(day, 'YYYY-MM-DD') AS day, guild_id AS "guildId",
        nanodollars::float8 AS nanodollars, unpriced_tokens::float8 AS "unpricedTokens"`,

    async prune(day) {
      await db.modelSpend.deleteMany({ where: { day: { lt: new Date(day) }, guildId: { not: ALL_GUILDS } } });
    },
  };
}

/** For a command with no database: it caps what that one process spends. */
export function processLedger(): Ledger {
  const totals = new Map<string, Entry>();
  return {
    add: async (entries) => entries.map((entry) => addEntry(totals, entry)),
    async prune(day) {
      for (const [account, total] of totals) if (total.day < day) totals.delete(account);
    },
  };
}

export function addEntry(totals: Map<string, Entry>, entry: Entry): Entry {
  const { day, guildId } = entry;
  const total = { day, guildId, ...plus(totals.get(accountOf(entry)) ?? NOTHING, entry) };
  totals.set(accountOf(entry), total);
  return total;
}

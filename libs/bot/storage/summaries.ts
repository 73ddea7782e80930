import { DAY_MS } from "../../base/durations.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { Provenance } from "../../models/provenance/index.ts";
import { Prisma } from "../../store/index.ts";
import { batched } from "./batch.ts";
import { type Measures, VOTE_DAYS } from "./measures.ts";

/** A conversation moves on, so an older answer is unlikely to be asked for again. */
const ANSWER_LIFE_MS = DAY_MS;

type SummaryRecord = {
  text: string;
  provenance: Provenance;
};

type Row = Measures & { guildId: string; sealedText: string; provenance: Provenance };

const MEASURES = Prisma.sql`file, version, experiment_id, side, lot, cost_usd, words, points, flagged,
  prompts_fell_back, model_fell_back`;

export function summaryStore({ db, vault, settings }: Pick<Services, "db" | "vault" | "settings">) {
  const oldestKept = () => new Date(Date.now() - settings.requests.retentionDays * DAY_MS);
  const insert = batched(
    (rows: Row[]) => db.$executeRaw`
      WITH batch AS (
        SELECT DISTINCT ON (1) provenance ->> 'correlation_id' AS id, * FROM json_to_recordset(${JSON.stringify(rows)}::json)
          AS summary ("guildId" text, "sealedText" text, provenance jsonb, file text, version text,
            "experimentId" uuid, side text, lot int, "costUsd" float8, words int, points int, flagged int,
            "promptsFellBack" boolean, "modelFellBack" boolean)
      ), measured AS (
        INSERT INTO summary_measures (correlation_id, guild_id, ${MEASURES})
        SELECT id, "guildId", file, version, "experimentId", side, lot, "costUsd", words, points, flagged,
          "promptsFellBack", "modelFellBack" FROM batch
        ON CONFLICT (correlation_id) DO UPDATE SET (${MEASURES}) = (SELECT ${MEASURES} FROM (SELECT excluded.*) again)
      )
      INSERT INTO summaries (correlation_id, guild_id, sealed_text, provenance)
      SELECT id, "guildId", "sealedText", provenance FROM batch
      ON CONFLICT (correlation_id) DO UPDATE SET sealed_text = excluded.sealed_text, provenance = excluded.provenance`,
  );

  return {
    /** A repeated job replaces its record: an earlier try may have covered what is now closed to its readers. */
    async save(guildId: string, { text, provenance }: SummaryRecord, measures: Measures): Promise<void> {
      await insert({ ...measures, guildId, sealedText: vault.seal(text), provenance });
    },

    async find(guildId: string, correlationId: string): Promise<SummaryRecord | undefined> {
      const where = { correlationId, guildId, createdAt: { gte: oldestKept() } };
      const row = await db.storedSummary.findUnique({ where });
      if (!row) return undefined;
      return { text: vault.open(row.sealedText), provenance: row.provenance as unknown as Provenance };
    },

    async deleteExpired(): Promise<void> {
      await db.storedSummary.deleteMany({ where: { createdAt: { lt: oldestKept() } } });
      await db.summaryMeasure.deleteMany({
        where: { createdAt: { lt: new Date(Date.now() - VOTE_DAYS * DAY_MS) } },
      });
      await db.storedAnswer.deleteMany({
        where: { createdAt: { lt: new Date(Date.now() - ANSWER_LIFE_MS) } },
      });
    },
  };
}

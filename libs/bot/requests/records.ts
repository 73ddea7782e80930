import { z } from "zod";
import type { Services } from "../../cluster/runtime/index.ts";
import { replyTarget } from "../../discord/index.ts";
import { batched } from "../storage/batch.ts";

/** Longer than the three seconds in which a request is acknowledged, if it ever is. */
const FIRST_CHECK_SECONDS = 4;
/** Several of a worker's renewals fit between two checks. */
const CHECK_SECONDS = 5;
const RENEWAL_SECONDS = 15;
const MAX_CHECKED_AT_ONCE = 1000;

const recordedJob = z.object({ reply: replyTarget, priority: z.int(), payload: z.unknown() });

/** All that it takes to queue a request again, or to apologize for it. With no job, its payload is null. */
export interface PendingRequest extends z.output<typeof recordedJob> {
  correlationId: string;
  guildId: string;
  askedAt: Date;
}

export interface DueRecord extends Omit<PendingRequest, keyof z.output<typeof recordedJob>> {
  sealedJob: string;
  wasMissing: boolean;
}

export type Records = ReturnType<typeof requestRecords>;

/** The unanswered requests of one queue, in Postgres. Times are the database's, which all processes share. */
export function requestRecords({ db, vault }: Pick<Services, "db" | "vault">, queue: string) {
  const insert = batched(
    (rows: Omit<DueRecord, "wasMissing">[]) => db.$executeRaw`
      INSERT INTO pending_requests (queue, check_at, correlation_id, guild_id, asked_at, sealed_job)
      SELECT ${queue}, now() + make_interval(secs => ${FIRST_CHECK_SECONDS}), *
      FROM json_to_recordset(${JSON.stringify(rows)}::json)
        AS request ("correlationId" text, "guildId" text, "askedAt" timestamptz, "sealedJob" text)`,
  );

  return {
    async add({ correlationId, guildId, askedAt, ...job }: PendingRequest): Promise<void> {
      await insert({ correlationId, guildId, askedAt, sealedJob: vault.seal(JSON.stringify(job)) });
    },

    open({ correlationId, guildId, askedAt, sealedJob }: DueRecord): PendingRequest {
      return { correlationId, guildId, askedAt, ...recordedJob.parse(JSON.parse(vault.open(sealedJob))) };
    },

    /** In one statement, deletes those that are answered and puts off the check of those that are running. */
    async report({ answered = [], running = [] }: { answered?: string[]; running?: string[] }) {
      if (answered.length + running.length === 0) return;
      await db.$executeRaw`
        WITH deleted AS (DELETE FROM pending_requests WHERE correlation_id = ANY(${answered}::text[]))
        UPDATE pending_requests
        SET check_at = now() + make_interval(secs => ${RENEWAL_SECONDS}), was_missing = false
        WHERE correlation_id = ANY(${running}::text[]) AND correlation_id <> ALL(${answered}::text[])`;
    },

    /** Each is handed to one caller, and again at its next check. */
    claimDue: () => db.$queryRaw<DueRecord[]>`
      UPDATE pending_requests SET check_at = now() + make_interval(secs => ${CHECK_SECONDS})
      WHERE correlation_id IN (
        SELECT correlation_id FROM pending_requests WHERE queue = ${queue} AND check_at <= now()
        ORDER BY check_at LIMIT ${MAX_CHECKED_AT_ONCE} FOR UPDATE SKIP LOCKED)
      RETURNING correlation_id AS "correlationId", guild_id AS "guildId", asked_at AS "askedAt",
        sealed_job AS "sealedJob", was_missing AS "wasMissing"`,

    async markMissing(records: DueRecord[], wasMissing: boolean): Promise<void> {
      if (records.length === 0) return;
      const where = { correlationId: { in: records.map(({ correlationId }) => correlationId) } };
      await db.pendingRequest.updateMany({ where, data: { wasMissing } });
    },
  };
}

import type { Services } from "../../cluster/runtime/index.ts";
import { type AnswerCache, cachedAnswer } from "../../models/index.ts";
import type { StoredAnswer } from "../../store/index.ts";
import { batched } from "./batch.ts";

type Row = Omit<StoredAnswer, "createdAt">;
type Key = Omit<Row, "sealedAnswer">;

/** Gives each guild its own encrypted cache of the model's answers. */
export function answerCaches({
  db,
  vault,
}: Pick<Services, "db" | "vault">): (guildId: string) => AnswerCache {
  // Plain SQL, since Prisma compiles a query anew for each size of batch, at more cost than running it.
  // A subquery uses the index. As a join, Postgres would scan a table that it last saw small.
  const find = batched(
    (keys: Key[]) => db.$queryRaw<(Key & { sealedAnswer: string | null })[]>`
      SELECT *, (
        SELECT sealed_answer FROM answers WHERE guild_id = key."guildId" AND fingerprint = key.fingerprint
      ) AS "sealedAnswer"
      FROM json_to_recordset(${JSON.stringify(keys)}::json) AS key ("guildId" text, fingerprint text)`,
  );
  const save = batched(
    (rows: Row[]) => db.$executeRaw`
      INSERT INTO answers (guild_id, fingerprint, sealed_answer)
      SELECT * FROM json_to_recordset(${JSON.stringify(rows)}::json)
        AS answer ("guildId" text, fingerprint text, "sealedAnswer" text)
      ORDER BY 1, 2
      ON CONFLICT DO NOTHING`,
  );

  return (guildId) => ({
    async get(fingerprint) {
      const rows = await find({ guildId, fingerprint });
      const row = rows.find((each) => each.guildId === guildId && each.fingerprint === fingerprint);
      if (!row?.sealedAnswer) return undefined;
      return cachedAnswer.safeParse(JSON.parse(vault.open(row.sealedAnswer))).data;
    },
    async set(fingerprint, answer) {
      await save({ guildId, fingerprint, sealedAnswer: vault.seal(JSON.stringify(answer)) });
    },
  });
}

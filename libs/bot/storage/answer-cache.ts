import type { Services } from "../../cluster/runtime/index.ts";
import { type AnswerCache, cachedAnswer } from "../../models/index.ts";
import type { StoredAnswer } from "../../store/index.ts";
import { batched } from "./batch.ts";

type Row = Omit<StoredAnswer, "createdAt">;

/** Gives each guild its own encrypted cache of the model's answers. */
export function answerCaches({
  db,
  vault,
}: Pick<Services, "db" | "vault">): (guildId: string) => AnswerCache {
  // Plain SQL, since Prisma compiles a query anew for each size of batch, at more cost than running it.
  const find = batched(
    (keys: Omit<Row, "sealedAnswer">[]) => db.$queryRaw<Row[]>`
      SELECT guild_id AS "guildId", fingerprint, sealed_answer AS "sealedAnswer" FROM answers
      WHERE (guild_id, fingerprint) IN (
        SELECT * FROM unnest(${keys.map((key) => key.guildId)}::text[], ${keys.map((key) => key.fingerprint)}::text[])
      )`,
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
      return row && cachedAnswer.safeParse(JSON.parse(vault.open(row.sealedAnswer))).data;
    },
    async set(fingerprint, answer) {
      await save({ guildId, fingerprint, sealedAnswer: vault.seal(JSON.stringify(answer)) });
    },
  });
}

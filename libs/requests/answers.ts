import { cachedAnswer } from "../models/index.ts";
import type { AnswerCache } from "../models/index.ts";
import type { Services } from "../runtime/index.ts";
import type { Prisma } from "../store/index.ts";
import { batched } from "./batch.ts";

/** Gives each guild its own encrypted cache of the model's answers. */
export function answerCaches({
  db,
  vault,
}: Pick<Services, "db" | "vault">): (guildId: string) => AnswerCache {
  const find = batched((keys: { guildId: string; fingerprint: string }[]) =>
    db.storedAnswer.findMany({ where: { OR: keys }, omit: { createdAt: true } }),
  );
  const save = batched((data: Prisma.StoredAnswerCreateManyInput[]) =>
    db.storedAnswer.createMany({ data, skipDuplicates: true }),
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

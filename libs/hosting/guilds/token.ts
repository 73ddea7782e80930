import type { Services } from "../../cluster/runtime/index.ts";
import { removeGuildToken, saveGuildToken } from "../credentials/index.ts";
import { requestRefresh } from "../jobs.ts";
import { ensureSource, type Transaction } from "../sources.ts";
import { recordChange } from "./changes.ts";

/** Sets, rotates or (with no token) removes a guild's own token, and refreshes its source at once. */
export async function changeGuildToken(
  { db, vault, cluster, log }: Pick<Services, "db" | "vault" | "cluster" | "log">,
  guildId: string,
  token: string | undefined,
): Promise<"set" | "rotated" | "removed" | "unchanged"> {
  const { outcome, sourceId } = await db.$transaction(async (tx) => {
    if (!token && !(await removeGuildToken({ db: tx }, guildId))) return { outcome: "unchanged" as const };
    const outcome = token ? await saveGuildToken({ db: tx, vault }, guildId, token) : ("removed" as const);

    await recordChange(tx, { guildId, actor: "operator", action: "token", detail: outcome });
    return { outcome, sourceId: await changeReader(tx, guildId, token ? guildId : null) };
  });

  if (sourceId) {
    await requestRefresh(cluster, { sourceId, cause: "admin" }).catch((err: unknown) =>
      log.warn({ err, guildId }, "could not ask for a check, so the token takes effect at the next one"),
    );
  }
  return outcome;
}

/** A guild's token must not read for others, so a guild with one moves to a source of its own, and back without it. */
async function changeReader(tx: Transaction, guildId: string, reader: string | null) {
  const subscription = await tx.subscription.findUnique({ where: { guildId }, include: { source: true } });
  if (!subscription?.repository) return undefined;
  const { id: sourceId } = await ensureSource(tx, { ...subscription.source, reader });
  await tx.subscription.update({ where: { guildId }, data: { sourceId } });
  return sourceId;
}

import type { Services } from "../../cluster/runtime/index.ts";
import { applyChange } from "../guilds/changes.ts";
import type { Author } from "../guilds/settings.ts";
import type { Version } from "../guilds/status.ts";
import { requestRefresh } from "../jobs.ts";
import { ON_GITHUB, type Transaction } from "../sources.ts";
import { CLEARED, isCleared } from "./verdicts.ts";

/**
 * Of guilds that are about to get a version from their repository, returns those whose gate holds it back, and
 * enters it for a verdict. A verdict never moves a pointer: it only changes this answer for the next refresh, which
 * checks the guild's rights as always.
 */
export async function holdBack(tx: Transaction, guildIds: string[], { snapshotId, commit }: Version) {
  if (guildIds.length === 0) return new Set<string>();
  const rows = await tx.$queryRaw<{ guildId: string; isHeld: boolean }[]>`
    INSERT INTO verdicts (guild_id, snapshot_id, commit, due_at)
    SELECT guild_id, ${snapshotId}, ${commit}, ${new Date()}::timestamptz FROM gates JOIN subscriptions USING (guild_id)
    WHERE guild_id = ANY(${guildIds}::text[]) AND (snapshot_id, commit) <> (${snapshotId}, ${commit})
    ON CONFLICT (guild_id, snapshot_id, commit) DO UPDATE SET is_held = verdicts.outcome <> ALL(${CLEARED}::text[])
    RETURNING guild_id AS "guildId", is_held AS "isHeld"`;
  return new Set(rows.filter(({ isHeld }) => isHeld).map(({ guildId }) => guildId));
}

/** What the branch has moved on from is no longer waiting to go live, and no more is spent on it. */
export async function dropHolds(tx: Transaction, guildIds: string[], newest?: Version): Promise<void> {
  await tx.$executeRaw`
    UPDATE verdicts SET is_held = false WHERE is_held AND guild_id = ANY(${guildIds}::text[])
    AND (snapshot_id, commit) <> (${newest?.snapshotId ?? ""}, ${newest?.commit ?? ""})`;
}

/** Whether the gate has met these prompts, under any commit, and has never let them through. */
export async function isUncleared(db: Transaction, guildId: string, snapshotId: string): Promise<boolean> {
  const snapshot = { deliveries: { none: { guildId } }, liveFor: { none: { guildId } } };
  const subscription = { config: { gate: { isNot: null } } };
  const verdicts = await db.verdict.findMany({ where: { guildId, snapshotId, snapshot, subscription } });
  return verdicts.length > 0 && !verdicts.some(({ outcome }) => isCleared(outcome));
}

export async function setGate(services: Services, author: Author, isEnabled: boolean) {
  const { guildId, actor: adminId } = author;
  const detail = isEnabled ? "on" : "off";
  const result = await applyChange(services, { ...author, action: "gate", detail }, async (tx) => {
    if (isEnabled)
      await tx.gate.upsert({ where: { guildId }, create: { guildId, adminId }, update: { adminId } });
    else {
      await tx.gate.deleteMany({ where: { guildId } });
      await dropHolds(tx, [guildId]);
      await tx.verdict.updateMany({ where: { guildId }, data: { experimentId: null } });
    }
    return true;
  });
  if (!isEnabled) await deliverAgain(services, guildId);
  return result;
}

export async function deliverAgain({ db, cluster }: Services, guildId: string): Promise<void> {
  const subscription = await db.subscription.findFirst({
    where: { guildId, ...ON_GITHUB },
    select: { sourceId: true, experiment: { select: { id: true } } },
  });
  if (!subscription) return;
  const request = { sourceId: subscription.sourceId, cause: "push" } as const;
  await requestRefresh(cluster, request);
  if (subscription.experiment) await requestRefresh(cluster, { ...request, guildId, isExperiment: true });
}

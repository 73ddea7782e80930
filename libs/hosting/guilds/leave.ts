import type { Services } from "../../cluster/runtime/index.ts";
import { forgetRefused } from "../editing/refused.ts";
import { announce, settingsChanged } from "../events.ts";
import type { Transaction } from "../sources.ts";
import { dropUnusedSnapshots, dropUnusedSources } from "../upkeep/prune.ts";
import { applyChange } from "./changes.ts";
import { type Author, readGuildSettings } from "./settings.ts";

/** Returns a guild to the built-in prompts. Its manager role, notices and audit log stay. */
export function clearRepository(services: Services, author: Author, repository: string) {
  return applyChange(services, { ...author, action: "clear", detail: repository }, async (tx) => {
    const { count } = await tx.subscription.deleteMany({ where: { guildId: author.guildId } });
    return count > 0;
  });
}

/**
 * Deletes all that was held for a guild at the time `until`, including prompts that no other guild uses. What it
 * has set up since then stays. Safe to repeat.
 */
export async function forgetGuild(services: Services, guildId: string, until = new Date()): Promise<void> {
  const { db } = services;
  const subscription = await db.subscription.findUnique({ where: { guildId } });
  await db.$transaction(async (tx) => {
    await forgetConfig(tx, guildId, until);
    await tx.guildToken.deleteMany({ where: { guildId, setAt: { lte: until } } });
  });
  await announce(services, [guildId]);
  await services.cluster.events.publish(settingsChanged, { guildId });
  await forgetRefused(services, guildId);
  if (!subscription) return;

  const { repositoryId, sourceId } = subscription;
  await dropUnusedSources(db, { OR: [{ id: sourceId }, { repositoryId }] });
  await dropUnusedSnapshots(services, { repositoryId });
}

/** Settings carry no time of their own, so the audit log says which of them are newer. */
async function forgetConfig(tx: Transaction, guildId: string, until: Date): Promise<void> {
  const where = { guildId };
  // Takes the lock that every change takes.
  await tx.guildConfig.updateMany({ where, data: { updatedAt: new Date() } });
  await tx.configChange.deleteMany({
    where: { guildId, OR: [{ startedAt: { lte: until } }, { actor: { in: ["github", "bot"] } }] },
  });
  const since = await tx.configChange.findMany({ where });
  if (since.length === 0) {
    await tx.guildConfig.deleteMany({ where });
    return;
  }

  const redone = new Set(since.filter(({ outcome }) => outcome === "applied").map(({ action }) => action));
  const { excludedIds } = await readGuildSettings(tx, guildId);
  await tx.guildConfig.update({
    where,
    data: {
      ...(!redone.has("catchup-schedules") && { allowsCatchupSchedules: true }),
      excludedIds: excludedIds.filter((id) =>
        since.some(({ action, detail }) => action === "exclude" && detail === id),
      ),
      ...(!redone.has("timezone") && { timeZone: null }),
      ...(!redone.has("manager") && { managerRoleId: null }),
      ...(!redone.has("notify") && { noticeChannelId: null, noticeUserId: null, noticedAt: null }),
    },
  });
  if (!redone.has("set") && !redone.has("edit")) await tx.subscription.deleteMany({ where });
  if (!redone.has("gate")) await tx.gate.deleteMany({ where });
  await tx.verdict.deleteMany({ where: { guildId, createdAt: { lte: until } } });
  await tx.experiment.deleteMany({ where: { guildId, startedAt: { lte: until } } });
  await tx.delivery.deleteMany({
    where: {
      guildId,
      deliveredAt: { lte: until },
      snapshot: { liveFor: { none: where }, pinnedFor: { none: where } },
    },
  });
  const newVariables = since.filter(({ action }) => action === "variable-set").map(({ detail }) => detail);
  await tx.guildVariable.deleteMany({ where: { guildId, name: { notIn: newVariables } } });
  await tx.promptUsage.deleteMany({ where: { guildId, day: { lte: until } } });
}

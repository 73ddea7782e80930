import type { Prisma } from "../../store/index.ts";
import { dropHolds, holdBack } from "../gate/hold.ts";
import type { Transaction } from "../sources.ts";
import type { Version } from "./status.ts";

type Placement = Omit<Prisma.SubscriptionUncheckedCreateInput, "guildId" | "snapshotId" | "commit">;

/** The one place where a guild's pointer moves on: for a push, a new repository or a save. */
export async function goLive(tx: Transaction, guildIds: string[], { snapshotId, commit }: Version) {
  if (guildIds.length === 0) return;
  await tx.$executeRaw`
    UPDATE subscriptions SET snapshot_id = ${snapshotId}, commit = ${commit}
    WHERE guild_id = ANY(${guildIds}::text[])`;
  // A commit that leaves the prompts alone is no new version. One that returns to old prompts moves them to the top.
  await tx.$executeRaw`
    INSERT INTO snapshot_deliveries (guild_id, snapshot_id, commit, delivered_at)
    SELECT guild.id, ${snapshotId}, ${commit}, clock_timestamp() FROM unnest(${guildIds}::text[]) AS guild (id)
    WHERE ${snapshotId} IS DISTINCT FROM (
      SELECT snapshot_id FROM snapshot_deliveries WHERE guild_id = guild.id ORDER BY delivered_at DESC LIMIT 1)
    ON CONFLICT (guild_id, snapshot_id) DO UPDATE SET commit = excluded.commit, delivered_at = excluded.delivered_at`;
}

/** Puts a guild on a source, at a version and with no pin. */
export async function subscribe(tx: Transaction, guildId: string, placement: Placement, version: Version) {
  const { snapshotId, commit } = version;
  // Another repository gets a new row, and so a new history and webhook secret.
  await tx.subscription.deleteMany({ where: { guildId, NOT: { repositoryId: placement.repositoryId } } });
  // An experiment compares its branch with one source, so it means nothing beside another.
  await tx.experiment.deleteMany({
    where: { guildId, subscription: { sourceId: { not: placement.sourceId } } },
  });
  const columns = {
    ...placement,
    renamedFrom: null,
    revoked: false,
    pinnedSnapshotId: null,
    pinnedCommit: null,
  };
  await tx.subscription.upsert({
    where: { guildId },
    create: { guildId, snapshotId, commit, ...columns },
    update: columns,
  });
  await dropHolds(tx, [guildId], version);
  // Naming the same repository again, on any branch or folder, is no way around the gate.
  const isHeld = placement.repository !== "" && (await holdBack(tx, [guildId], version)).size > 0;
  if (!isHeld) await goLive(tx, [guildId], version);
}

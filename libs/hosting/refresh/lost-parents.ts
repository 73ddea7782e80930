import { compileSnapshot } from "../../prompts/index.ts";
import { endsAccess } from "../errors.ts";
import { auditRow } from "../guilds/changes.ts";
import { goLive } from "../guilds/pointer.ts";
import { loadFiles, type Place, storeSnapshot } from "../snapshots/store.ts";
import type { Transaction } from "../sources.ts";
import { type Access, mayRead } from "./access.ts";
import type { RefreshContext } from "./context.ts";
import { AllowanceSpent } from "./limits.ts";
import { checkParentAccess } from "./parent.ts";

/** Who may read each parent that is in use on a source, by its id. Unset for all, or when GitHub didn't say. */
export type ParentRights = Map<string, Access["allowed"]>;

/** A pinned or last good commit may have another parent than the newest, so each is checked. */
export async function checkParentRights(
  context: RefreshContext,
  sourceId: string,
  guildIds: string[],
): Promise<ParentRights> {
  const inUse = await context.refresher.services.db.$queryRaw<{ id: string; name: string }[]>`
    SELECT DISTINCT ON (parent_id) parent_id AS id, lower(parent) AS name
    FROM subscriptions JOIN prompt_snapshots held ON held.id IN (snapshot_id, pinned_snapshot_id)
    WHERE source_id = ${sourceId} AND parent_id IS NOT NULL ORDER BY parent_id, used_at DESC`;

  const rights: ParentRights = new Map();
  for (const { id, name } of inUse) {
    const access = await checkParentAccess(context, name, guildIds).catch((error: unknown) => {
      // Starting again would spend the allowance in the same way, and nothing would ever be delivered.
      if (!(error instanceof AllowanceSpent)) throw error;
    });
    if (!access) rights.set(id, undefined);
    else if ("error" in access)
      rights.set(id, endsAccess(access.error.reason, context) ? new Set() : undefined);
    else rights.set(id, String(access.repository.id) === id ? access.allowed : new Set());
  }
  return rights;
}

/** Takes a parent's text out of the prompts, pin and history of each guild that has lost it. Returns their ids. */
export async function dropLostParents(
  tx: Transaction,
  sourceId: string,
  rights: ParentRights,
): Promise<string[]> {
  const onSource = { some: { sourceId } };
  const snapshots = await tx.promptSnapshot.findMany({
    where: {
      parentId: { not: null },
      OR: [
        { liveFor: onSource },
        { pinnedFor: onSource },
        { deliveries: { some: { subscription: { sourceId } } } },
      ],
    },
    omit: { files: true },
  });
  if (snapshots.length === 0) return [];

  const changed: string[] = [];
  for (const { guildId, commit, snapshotId, pinnedSnapshotId } of await tx.subscription.findMany({
    where: { sourceId },
  })) {
    const lost = snapshots.filter(({ parentId }) => !mayRead(rights.get(parentId ?? ""), guildId));
    const inUse = snapshots.filter(({ id }) => id === snapshotId || id === pinnedSnapshotId);
    // Nothing checks a parent that is only in the history, so a private one can't stay there.
    const unchecked = snapshots.filter(
      ({ parentId, parentIsPrivate }) => parentIsPrivate && !inUse.some((used) => used.parentId === parentId),
    );
    const dropped = [...lost, ...unchecked].map(({ id }) => id);
    if (dropped.length > 0) await tx.delivery.deleteMany({ where: { guildId, snapshotId: { in: dropped } } });

    if (lost.some(({ id }) => id === pinnedSnapshotId)) {
      await tx.subscription.update({
        where: { guildId },
        data: { pinnedSnapshotId: null, pinnedCommit: null },
      });
      await tx.configChange.create({ data: auditRow({ guildId, actor: "bot", action: "unpin" }) });
      changed.push(guildId);
    }
    const live = lost.find(({ id }) => id === snapshotId);
    if (live) {
      await goLive(tx, [guildId], { snapshotId: await withoutParent(tx, live), commit });
      changed.push(guildId);
    }
  }
  return changed;
}

/** A snapshot of the child's own files; or of none, if they can't be used by themselves. */
async function withoutParent(tx: Transaction, { id, repositoryId, folder }: Place & { id: string }) {
  const own = (await loadFiles(tx, id)).filter(({ inherited }) => !inherited);
  return storeSnapshot(tx, { repositoryId, folder }, compileSnapshot(own).ok ? own : []);
}

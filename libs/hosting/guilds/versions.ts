import type { Services } from "../../cluster/runtime/index.ts";
import type { Delivery } from "../../store/index.ts";
import type { Transaction } from "../sources.ts";
import { applyChange } from "./changes.ts";
import type { Author } from "./settings.ts";
import type { GuildStatus, Version } from "./status.ts";

export const KEPT_VERSIONS = 10;

/** What the guild itself was given, newest first. Other guilds on its source have histories of their own. */
export async function readVersions(db: Transaction, guildId: string): Promise<Delivery[]> {
  return db.delivery.findMany({
    where: { guildId, subscription: { revoked: false } },
    orderBy: { deliveredAt: "desc" },
    take: KEPT_VERSIONS,
  });
}

/**
 * The version whose commit, or else whose snapshot's id, starts with `commit`. Without one, the version before that
 * in use; or the newest, if the guild is pinned to a commit that is not in its history.
 */
export function versionToRestore(versions: Delivery[], { pin, latest }: GuildStatus, commit?: string) {
  const named = (key: "commit" | "snapshotId") =>
    versions.find((version) => version[key].startsWith(commit?.toLowerCase() ?? ""));
  if (commit) return named("commit") ?? named("snapshotId");
  const inUse = versions.findIndex(({ snapshotId }) => snapshotId === (pin ?? latest).snapshotId);
  return versions[inUse + 1];
}

/** A rollback is a pin to a snapshot that is already held, so it needs nothing from GitHub. */
export function rollBack(services: Services, author: Author, { snapshotId, commit }: Version) {
  return applyChange(services, { ...author, action: "rollback", detail: commit }, async (tx) => {
    const { count } = await tx.subscription.updateMany({
      where: { guildId: author.guildId, revoked: false, deliveries: { some: { snapshotId } } },
      data: { pinnedSnapshotId: snapshotId, pinnedCommit: commit },
    });
    return count > 0;
  });
}

export function unpin(services: Services, author: Author) {
  return applyChange(services, { ...author, action: "unpin" }, async (tx) => {
    const { count } = await tx.subscription.updateMany({
      where: { guildId: author.guildId },
      data: { pinnedSnapshotId: null, pinnedCommit: null },
    });
    return count > 0;
  });
}

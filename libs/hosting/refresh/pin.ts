import type { Logger } from "../../telemetry/index.ts";
import type { Change } from "../guilds/changes.ts";
import type { Refresher } from "./refresher.ts";
import { changeToRevision } from "./revision.ts";

/** Holds one guild at the commit that `ref` names now. Its source goes on following the branch. */
export function pinRevision(refresher: Refresher, change: Change, ref: string, log: Logger) {
  return changeToRevision(refresher, {
    change,
    revision: ref,
    log,
    async write(tx, { snapshotId, commit, repository }, { where }) {
      const { count } = await tx.subscription.updateMany({
        where,
        data: {
          pinnedSnapshotId: snapshotId,
          pinnedCommit: commit,
          isPrivate: repository.isPrivate,
          revoked: false,
          confirmedAt: new Date(),
        },
      });
      return count > 0;
    },
  });
}

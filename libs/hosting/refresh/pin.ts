import type { Logger } from "../../telemetry/index.ts";
import { type Change, settleChange } from "../guilds/changes.ts";
import { readContent } from "./content.ts";
import type { Refresher } from "./context.ts";
import { admit, asAdmin, type ChangeOutcome } from "./on-request.ts";

/** Holds one guild at the commit that `ref` names now. Its source goes on following the branch. */
export async function pinRevision(
  refresher: Refresher,
  change: Change,
  ref: string,
  log: Logger,
): Promise<ChangeOutcome> {
  const { services } = refresher;
  const { guildId } = change;
  const subscription = await services.db.subscription.findUnique({
    where: { guildId },
    include: { source: true },
  });
  if (!subscription) return settleChange(services, change, async () => false);

  const { reader, repository: name, folder } = subscription.source;
  return asAdmin(refresher, { change, reader, repository: name, log }, async (turn) => {
    const access = await admit(turn, guildId);
    if ("trouble" in access) return access;

    const { repository, credential } = access;
    const client = turn.client(credential);
    const { commit } = await client.head(repository, ref);
    const content = await readContent(turn, client, { repository, commit, folder });
    if (content.snapshotId === undefined) return content;

    return settleChange(services, change, async (tx) => {
      const { count } = await tx.subscription.updateMany({
        where: { guildId, repositoryId: String(repository.id), source: { folder } },
        data: {
          pinnedSnapshotId: content.snapshotId,
          pinnedCommit: commit,
          isPrivate: repository.isPrivate,
          revoked: false,
          confirmedAt: new Date(),
        },
      });
      return count > 0;
    });
  });
}

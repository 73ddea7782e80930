import type { Logger } from "../../telemetry/index.ts";
import { sourceError } from "../errors.ts";
import { isUncleared } from "../gate/hold.ts";
import { type Change, type ChangeResult, finishChange } from "../guilds/changes.ts";
import { readContent } from "./content.ts";
import type { ErrorResult } from "./context.ts";
import type { Refresher } from "./refresher.ts";
import { checkGuildAccess, runAdminChange } from "./admin-change.ts";

/** Holds one guild at the commit that `ref` names now. Its source goes on following the branch. */
export async function pinRevision(
  refresher: Refresher,
  change: Change,
  ref: string,
  log: Logger,
): Promise<ChangeResult | ErrorResult> {
  const { services } = refresher;
  const { guildId } = change;
  const subscription = await services.db.subscription.findUnique({
    where: { guildId },
    include: { source: true },
  });
  if (!subscription?.repository) return finishChange(services, change, async () => false);

  const { reader, repository: name, folder } = subscription.source;
  return runAdminChange(refresher, { change, reader, repository: name, log }, async (context) => {
    const access = await checkGuildAccess(context, guildId);
    if ("error" in access) return access;

    const { repository, credential } = access;
    const client = context.client(credential);
    const { commit } = await client.head(repository, ref);
    const content = await readContent(
      context,
      client,
      { repository, commit, folder },
      { guildIds: [guildId] },
    );
    if (content.snapshotId === undefined) return content;
    if (await isUncleared(services.db, guildId, content.snapshotId)) return { error: sourceError("held") };

    return finishChange(services, change, async (tx) => {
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

import type { Repository } from "../../github/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { sourceError } from "../errors.ts";
import { isUncleared } from "../gate/hold.ts";
import { type Change, type ChangeResult, finishChange } from "../guilds/changes.ts";
import type { Transaction } from "../sources.ts";
import { checkGuildAccess, runAdminChange } from "./admin-change.ts";
import { readContent } from "./content.ts";
import type { ErrorResult } from "./context.ts";
import type { Refresher } from "./refresher.ts";

type Read = Awaited<ReturnType<typeof readContent>> & {
  snapshotId: string;
  repository: Repository;
  commit: string;
  viaApp: boolean;
};

interface RevisionChange {
  change: Change;
  revision: string;
  log: Logger;
  /** `where` matches the guild's subscription only while it is still to the source that was read. */
  write: (
    tx: Transaction,
    read: Read,
    at: { where: { guildId: string; repositoryId: string; source: { folder: string } }; fence: Date },
  ) => Promise<boolean>;
}

/** Reads another revision of a guild's source, and writes the change if the guild may be served its prompts. */
export async function changeToRevision(
  refresher: Refresher,
  { change, revision, log, write }: RevisionChange,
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
    const { commit } = await client.head(repository, revision);
    const place = { repository, commit, folder };
    const content = await readContent(context, client, place, { guildIds: [guildId] });
    if (content.snapshotId === undefined) return content;
    if (await isUncleared(services.db, guildId, content.snapshotId)) return { error: sourceError("held") };

    const read = { ...content, repository, commit, viaApp: credential.kind === "app" };
    const where = { guildId, repositoryId: String(repository.id), source: { folder } };
    return finishChange(services, change, (tx) => write(tx, read, { where, fence: context.fence }));
  });
}

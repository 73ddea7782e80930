import { branchRevision } from "../../github/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { sourceError } from "../errors.ts";
import { isUncleared } from "../gate/hold.ts";
import { type Change, type ChangeResult, finishChange } from "../guilds/changes.ts";
import { checkGuildAccess, runAdminChange } from "../refresh/admin-change.ts";
import { readContent } from "../refresh/content.ts";
import type { ErrorResult } from "../refresh/context.ts";
import type { Refresher } from "../refresh/refresher.ts";
import type { Experiment } from "./experiment.ts";
import { experimentColumns } from "./refresh.ts";

/** Nothing is saved unless the branch's prompts were read, whole and valid, and the guild has no other experiment. */
export async function startExperiment(
  refresher: Refresher,
  change: Change,
  { branch, share }: Pick<Experiment, "branch" | "share">,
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
    const { commit } = await client.head(repository, branchRevision(branch));
    const place = { repository, commit, folder };
    const content = await readContent(context, client, place, { guildIds: [guildId] });
    if (content.snapshotId === undefined) return content;
    if (await isUncleared(services.db, guildId, content.snapshotId)) return { error: sourceError("held") };

    const state = { ...content, repository, commit, refGone: false, viaApp: credential.kind === "app" };
    return finishChange(services, change, async (tx) => {
      const where = { guildId, repositoryId: String(repository.id), source: { folder }, experiment: null };
      if ((await tx.subscription.count({ where })) === 0) return false;
      await tx.experiment.create({
        data: { guildId, branch, share, confirmedAt: context.fence, ...experimentColumns(state) },
      });
      return true;
    });
  });
}

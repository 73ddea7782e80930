import type { Services } from "../cluster/runtime/index.ts";
import { branchRevision, type RepositoryName } from "../github/index.ts";
import type { PromptSource } from "../store/index.ts";
import { requestCheck } from "./jobs.ts";
import { lastReading, repositoryKey } from "./sources.ts";

export interface Push {
  repository: RepositoryName & { id: number };
  /** Unset when the repository itself changed: its name, its default branch, or who can see it. */
  ref?: string;
  /** The guild whose secret signed it, if it was not the operator's. */
  guildId?: string;
}

/** It changes when the guild connects another repository, or connects the same one anew. */
export async function guildWebhookSecret({ db, vault }: Pick<Services, "db" | "vault">, guildId: string) {
  const subscription = await db.subscription.findUnique({ where: { guildId }, select: { createdAt: true } });
  return subscription ? vault.derive(`webhook ${guildId} ${subscription.createdAt.getTime()}`) : undefined;
}

/** A delivery only says where to look. What has changed is for the head check to find. */
export async function requestPushRefresh(
  { db, cluster }: Pick<Services, "db" | "cluster">,
  { repository, ref, guildId }: Push,
): Promise<void> {
  const sources = await db.promptSource.findMany({
    where: {
      OR: [{ repository: repositoryKey(repository) }, { repositoryId: String(repository.id) }],
      subscriptions: { some: { guildId } },
    },
  });
  // A guild that is shut out could otherwise sign guesses at the branches, and see which cost it a check.
  const isShutOut =
    guildId !== undefined &&
    (await db.subscription.count({ where: { guildId, troubleReason: "not-found" } })) > 0;
  const affected = sources.filter((source) => ref === undefined || isShutOut || dependsOn(source, ref));
  await Promise.all(
    affected.map(({ id }) =>
      requestCheck(cluster, { sourceId: id, cause: "push", guildId, isThorough: ref === undefined }),
    ),
  );
}

function dependsOn(source: PromptSource, ref: string): boolean {
  const reading = lastReading(source);
  if (!reading || ref === `refs/${source.revision}` || ref === `refs/tags/${source.revision}`) return true;
  // The default branch holds `allowed-guilds`, and stands in for a branch that is gone.
  const { repository, refGone } = reading;
  return (repository.isPrivate || refGone) && ref === `refs/${branchRevision(repository.defaultBranch)}`;
}

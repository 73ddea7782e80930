import type { Services } from "../cluster/runtime/index.ts";
import { branchRevision, type RepositoryName } from "../github/index.ts";
import type { PromptSource } from "../store/index.ts";
import { requestRefresh } from "./jobs.ts";
import { lastState, ON_GITHUB, repositoryKey, type SourceState } from "./sources.ts";

export interface Push {
  repository: RepositoryName & { id: number };
  /** Unset when the repository itself changed: its name, its default branch, or who can see it. */
  ref?: string;
  /** The guild whose secret signed it, if it was not the operator's. */
  guildId?: string;
}

/** It changes when the guild connects another repository, or connects the same one anew. */
export async function guildWebhookSecret({ db, vault }: Pick<Services, "db" | "vault">, guildId: string) {
  const subscription = await db.subscription.findFirst({
    where: { guildId, ...ON_GITHUB },
    select: { createdAt: true },
  });
  return subscription ? vault.derive(`webhook ${guildId} ${subscription.createdAt.getTime()}`) : undefined;
}

/**
 * Queues a refresh of each source that a push may have changed. The webhook's own account of it is not trusted.
 */
export async function requestPushRefresh(
  { db, cluster }: Pick<Services, "db" | "cluster">,
  { repository, ref, guildId }: Push,
): Promise<void> {
  const key = repositoryKey(repository);
  const sources = await db.promptSource.findMany({
    where: {
      OR: [{ repository: key }, { repositoryId: String(repository.id) }, { parent: key }],
      subscriptions: { some: { guildId } },
    },
  });
  // A guild that has lost access gets a refresh for any ref. Otherwise it could send made-up pushes, and learn
  // the default branch's name from which of them cause one.
  const isShutOut =
    guildId !== undefined &&
    (await db.subscription.count({ where: { guildId, errorReason: "not-found" } })) > 0;
  const affected = sources.filter(
    (source) => ref === undefined || isShutOut || source.parent === key || dependsOn(source, ref),
  );
  await Promise.all(
    affected.map(({ id }) =>
      requestRefresh(cluster, { sourceId: id, cause: "push", guildId, isThorough: ref === undefined }),
    ),
  );
}

/** When one refresh finds that a repository has moved on, the children that still have its old commit follow. */
export async function requestChildRefreshes(
  { db, cluster }: Pick<Services, "db" | "cluster">,
  last: SourceState | undefined,
  state: SourceState,
): Promise<void> {
  if (!last) return;
  const left = [
    last.commit !== state.commit && { repository: repositoryKey(state.repository), commit: last.commit },
    last.parent?.head?.commit !== state.parent?.head?.commit && last.parent?.head,
  ];
  for (const head of left) {
    if (!head) continue;
    const children = await db.promptSource.findMany({
      where: {
        parent: head.repository,
        extendedState: { path: ["parent", "head", "commit"], equals: head.commit },
      },
      select: { id: true },
    });
    for (const { id } of children) await requestRefresh(cluster, { sourceId: id, cause: "push" });
  }
}

function dependsOn(source: PromptSource, ref: string): boolean {
  const state = lastState(source);
  if (!state || ref === `refs/${source.revision}` || ref === `refs/tags/${source.revision}`) return true;
  // The default branch holds `allowed-guilds`, and stands in for a branch that is gone.
  const { repository, refGone } = state;
  return (repository.isPrivate || refGone) && ref === `refs/${branchRevision(repository.defaultBranch)}`;
}

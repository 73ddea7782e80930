import type { Services } from "../cluster/runtime/index.ts";
import { branchRevision, type RepositoryName } from "../github/index.ts";
import type { PromptSource } from "../store/index.ts";
import { requestExperimentRefreshes } from "./experiments/refresh.ts";
import { requestRefresh } from "./jobs.ts";
import { awaitCommit } from "./rechecks.ts";
import { lastState, ON_GITHUB, repositoryKey, type SourceState } from "./sources.ts";

export interface Push {
  repository: RepositoryName & { id: number };
  /** Unset when the repository itself changed: its name, its default branch, or who can see it. */
  ref?: string;
  /** The commits that the ref is said to have moved between. */
  before?: string;
  after?: string;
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
  { repository, ref, before, after, guildId }: Push,
): Promise<void> {
  const key = repositoryKey(repository);
  const onBranch = {
    subscription: { repositoryId: String(repository.id) },
    branch: ref?.replace(/^refs\/heads\//, ""),
  };
  await requestExperimentRefreshes({ db, cluster }, { guildId, ...onBranch }, "push", after);
  await requestExperimentRefreshes({ db, cluster }, { guildId, parent: key }, "push");

  const sources = await db.promptSource.findMany({
    where: {
      OR: [{ repository: key }, { repositoryId: String(repository.id) }, { parent: key }],
      subscriptions: { some: { guildId } },
    },
  });
  // A guild that has lost access gets a refresh for any ref. Otherwise it could send made-up pushes, and learn
  // the default branch's name from which of them cause one.
  const own = guildId === undefined ? null : await db.subscription.findUnique({ where: { guildId } });
  const isShutOut = own?.errorReason === "not-found";
  const affected = sources.filter(
    (source) => ref === undefined || isShutOut || source.parent === key || dependsOn(source, ref),
  );
  await Promise.all(
    affected.map(({ id }) =>
      requestRefresh(cluster, { sourceId: id, cause: "push", guildId, isThorough: ref === undefined }),
    ),
  );

  // Nor may it learn, from whether there are rechecks, that a head is still the commit that it last saw.
  if (!ref || !after || isShutOut || own?.errorReason === "parent-not-found") return;
  const moved = affected.filter((source) =>
    source.parent === key && source.repository !== key
      ? lastState(source)?.parent?.head?.commit === before
      : follows(source, ref),
  );
  await Promise.all(moved.map(({ id }) => awaitCommit(cluster, { sourceId: id, guildId }, after)));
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

const follows = ({ revision }: PromptSource, ref: string) =>
  ref === `refs/${revision}` || ref === `refs/tags/${revision}`;

function dependsOn(source: PromptSource, ref: string): boolean {
  const state = lastState(source);
  if (!state || follows(source, ref)) return true;
  // The default branch holds `allowed-guilds`, and stands in for a branch that is gone.
  const { repository, refGone } = state;
  return (repository.isPrivate || refGone) && ref === `refs/${branchRevision(repository.defaultBranch)}`;
}

import type { Cluster } from "../cluster/index.ts";
import type { PromptSource } from "../store/index.ts";
import { type RefreshJob, requestRefresh } from "./jobs.ts";
import { lastState } from "./sources.ts";

// A webhook can arrive before GitHub's API shows its commit, so the head is checked again until it does.

/** The wait before each recheck. They are few, since the commit may have been replaced, or made up. */
const WAITS_MS = [2000, 4000, 10_000, 30_000, 60_000];
const AWAITED_FOR_MS = 10 * 60_000;
/** What a webhook gives as the commit of a deleted branch. */
const NO_COMMIT = /^0+$/;

type Watch = Pick<RefreshJob, "sourceId" | "guildId" | "isExperiment" | "recheck">;

const keyOf = ({ sourceId, guildId = "all", isExperiment }: Watch) =>
  `awaited-commit:${isExperiment ? "experiment" : sourceId}:${guildId}`;

/** The latest webhook's commit replaces the one before, so that a burst of pushes waits for its last. */
export async function awaitCommit(cluster: Cluster, watch: Watch, commit: string): Promise<void> {
  await cluster.cache.set(keyOf(watch), Buffer.from(commit), AWAITED_FOR_MS);
  await requestRecheck(cluster, watch);
}

/** Queues the recheck after this one, if any is left. */
export async function requestRecheck(
  cluster: Cluster,
  { sourceId, guildId, isExperiment, recheck = 0 }: Watch,
) {
  const waitMs = WAITS_MS[recheck];
  if (waitMs)
    await requestRefresh(
      cluster,
      { sourceId, guildId, isExperiment, cause: "push", recheck: recheck + 1 },
      waitMs,
    );
}

export async function isAwaitingCommit(
  cluster: Cluster,
  watch: Watch,
  source: PromptSource,
): Promise<boolean> {
  const awaited = (await cluster.cache.get(keyOf(watch)))?.toString();
  if (!awaited) return false;
  const state = lastState(source);
  if (NO_COMMIT.test(awaited)) return !state?.refGone;
  return awaited !== state?.commit && awaited !== state?.parent?.head?.commit;
}

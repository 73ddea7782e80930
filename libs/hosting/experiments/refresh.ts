import type { JobResult } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { branchRevision } from "../../github/index.ts";
import type { Prisma, Subscription } from "../../store/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { type SourceError, sourceError, TRANSIENT_REASONS } from "../errors.ts";
import { announce } from "../events.ts";
import { requestVerdicts } from "../gate/attempts.ts";
import { holdBranch } from "../gate/branch.ts";
import { type RefreshJob, requestRefresh } from "../jobs.ts";
import { awaitCommit, isAwaitingCommit, requestRecheck } from "../rechecks.ts";
import { withRepositoryLock } from "../refresh/context.ts";
import { fetchSource, type RefreshResult } from "../refresh/fetch.ts";
import type { Refresher } from "../refresh/refresher.ts";
import { parentKey, parseState, type SourceState, storedState } from "../sources.ts";

const NOT_FOUND = sourceError("not-found");

/** A branch that can't be used has no last good commit: its members get the live prompts, and aren't counted. */
const paused = (error: SourceError) => ({ snapshotId: null, error });

export function experimentColumns(state: SourceState) {
  const { snapshotId = null, error = {}, refGone } = state;
  return {
    state: storedState(state),
    parent: parentKey(state),
    ...(refGone ? paused(sourceError("ref-gone")) : { snapshotId, error }),
  };
}

/**
 * Each is a job of its own, so that its branch never delays the live prompts, or costs another guild anything.
 * `announced`: the commit that a webhook says the branch is at.
 */
export async function requestExperimentRefreshes(
  { db, cluster }: Pick<Services, "db" | "cluster">,
  where: Prisma.ExperimentWhereInput,
  cause: RefreshJob["cause"],
  announced?: string,
): Promise<void> {
  const select = { guildId: true, sourceId: true };
  for (const guild of await db.subscription.findMany({ where: { experiment: { is: where } }, select })) {
    const watch = { ...guild, isExperiment: true };
    await requestRefresh(cluster, { ...watch, cause });
    if (announced) await awaitCommit(cluster, watch, announced);
  }
}

/** Reads a guild's second branch as its source is read: with the same credential, and after the same checks. */
export async function refreshExperiment(
  refresher: Refresher,
  job: Omit<RefreshJob, "kind">,
  log: Logger,
): Promise<JobResult> {
  const { services } = refresher;
  const { guildId = "", cause } = job;
  const experiment = await services.db.experiment.findUnique({
    where: { guildId },
    include: { subscription: { include: { source: true } } },
  });
  if (!experiment) return { outcome: "unused" };

  const { id, subscription, snapshotId } = experiment;
  const { source, isPrivate } = subscription;
  const branch = {
    ...source,
    revision: branchRevision(experiment.branch),
    state: experiment.state,
    extendedState: {},
  };
  if (job.recheck) {
    if (!(await isAwaitingCommit(services.cluster, job, branch))) return { outcome: "cached" };
    await requestRecheck(services.cluster, job);
  }

  // A guild must not be able to put off the loss of a parent by keeping its own allowance spent.
  const isGuarded = cause === "schedule" && (isPrivate || experiment.parent !== null);
  const payer = isGuarded ? id : guildId;
  const scope = { reader: source.reader, repository: source.repository, payer, isUrgent: false, log };

  return withRepositoryLock(refresher, scope, async (context) => {
    // The state is of no use if it names a snapshot that the row has let go of, which may be deleted by now.
    const state =
      parseState(experiment.state)?.snapshotId === (snapshotId ?? undefined) ? experiment.state : null;
    const request = {
      source: { ...branch, state },
      onBehalfOf: [guildId],
      guildIds: [guildId],
      mustCheckAccess: isPrivate,
    };
    // Asking nothing for a guild that is shut out keeps its allowance from showing it each push.
    const isShutOut = subscription.revoked || subscription.errorReason === "not-found";
    const result = isShutOut ? undefined : await fetchSource(context, request);
    const columns = result ? columnsOf(result, subscription) : paused(NOT_FOUND);
    if (!columns) return { outcome: "failed" };

    const version =
      columns.snapshotId && result?.kind === "read"
        ? { snapshotId: columns.snapshotId, commit: result.state.commit }
        : undefined;
    await services.db.$transaction(async (tx) => {
      const where = { id, confirmedAt: { lte: context.fence } };
      const data = { ...columns, confirmedAt: context.fence };
      const { count } = await tx.experiment.updateMany({ where, data });
      if (count > 0 && (await holdBranch(tx, experiment, version)))
        await tx.experiment.update({ where: { id }, data: paused(sourceError("held")) });
    });
    await announce(services, [guildId]);
    await requestVerdicts(services, { guildId });
    return { outcome: version ? "success" : "failed" };
  });
}

/** Nothing after an outage, through which the cached branch serves for as long as the live prompts would. */
function columnsOf(result: RefreshResult, { repositoryId }: Subscription) {
  if (result.kind === "denied") return paused(NOT_FOUND);
  if (result.kind === "failed")
    return TRANSIENT_REASONS.includes(result.error.reason) ? undefined : paused(result.error);
  const isSameRepository = String(result.state.repository.id) === repositoryId;
  return isSameRepository ? experimentColumns(result.state) : paused(NOT_FOUND);
}

import { Failure } from "../../base/failure.ts";
import type { JobResult } from "../../cluster/index.ts";
import { fullName } from "../../github/index.ts";
import type { PromptSource, Subscription } from "../../store/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { announce } from "../events.ts";
import { requestVerdicts } from "../gate/attempts.ts";
import { refreshExperiment, requestExperimentRefreshes } from "../experiments/refresh.ts";
import { type RefreshJob, requestRefresh } from "../jobs.ts";
import { requestChildRefreshes } from "../pushes.ts";
import { isAwaitingCommit, requestRecheck } from "../rechecks.ts";
import { lastState, stateColumns, writeFenced } from "../sources.ts";
import { TRANSIENT_REASONS } from "../errors.ts";
import type { Refresher } from "./refresher.ts";
import { deliver } from "./deliver.ts";
import { fetchSource, type RefreshResult } from "./fetch.ts";
import { checkParentRights, dropLostParents, type ParentRights } from "./lost-parents.ts";
import { type RefreshContext, withRepositoryLock } from "./context.ts";

const LONGEST_RETRY_MS = 5 * 60_000;

type RefreshRequest = Omit<RefreshJob, "kind">;

/** Brings a source, and every guild on it, up to date with GitHub. Safe to repeat, and to run twice at once. */
export async function refreshSource(
  refresher: Refresher,
  request: RefreshRequest,
  log: Logger,
): Promise<JobResult> {
  if (request.isExperiment) return refreshExperiment(refresher, request, log);
  const result = await refreshLive(refresher, request, log);
  const { sourceId, guildId, cause } = request;
  // A webhook asks for the experiments that it concerns by itself.
  if (cause !== "push")
    await requestExperimentRefreshes(refresher.services, { guildId, subscription: { sourceId } }, cause);
  return result;
}

async function refreshLive(refresher: Refresher, request: RefreshRequest, log: Logger): Promise<JobResult> {
  const { db, cluster } = refresher.services;
  const { sourceId, guildId, cause } = request;
  const subscriptions = { take: 2 };
  const found = await db.promptSource.findUnique({ where: { id: sourceId }, include: { subscriptions } });
  const [first, second] = found?.subscriptions ?? [];
  if (!found || !first) return { outcome: "unused" };
  // The schedule can fire moments after the source was connected, or refreshed for a push.
  const isJustRead =
    found.failures === 0 && Date.now() - found.fence.getTime() < refresher.timing.intervalMs / 15;
  if (cause === "schedule" && isJustRead) return { outcome: "cached" };
  if (request.recheck) {
    if (!(await isAwaitingCommit(cluster, request, found))) return { outcome: "cached" };
    await requestRecheck(cluster, request);
  }

  const scope = {
    reader: found.reader,
    repository: found.repository,
    payer: guildId ?? (!second && paysFor(first, found, cause) ? first.guildId : sourceId),
    isUrgent: cause === "admin",
    log: log.child({ sourceId, cause }),
  };
  return withRepositoryLock(refresher, scope, (context) => refreshLocked(context, request));
}

/**
 * Whether a refresh counts against the allowance of the only guild on its source. It does, with two exceptions.
 * A guild that has lost access is not charged, because its shrinking allowance would show it when the repository
 * is pushed to. A private repository's scheduled refresh is not charged, because a guild could otherwise keep
 * its allowance spent, and so put off the refresh that revokes its access. The same holds for a parent.
 */
function paysFor(
  { errorReason, isPrivate }: Subscription,
  { parent }: PromptSource,
  cause: RefreshJob["cause"],
): boolean {
  const isShutOut = errorReason === "not-found" || errorReason === "parent-not-found";
  return !isShutOut && !((isPrivate || parent !== null) && cause === "schedule");
}

async function refreshLocked(
  context: RefreshContext,
  { sourceId, guildId, isThorough = false }: RefreshRequest,
) {
  const { services, metrics } = context.refresher;
  // Read again, because the last holder of the lock may have done the work.
  const source = await services.db.promptSource.findUnique({
    where: { id: sourceId },
    include: { subscriptions: { select: { guildId: true, isPrivate: true, errorReason: true } } },
  });
  if (!source) return { outcome: "unused" };

  const guilds = source.subscriptions;
  const guildIds = guilds.map((guild) => guild.guildId);
  const stopTimer = metrics.duration.startTimer();
  const result = await fetchSource(context, {
    source,
    onBehalfOf: guildId ? [guildId] : guildIds,
    guildIds,
    mustCheckAccess:
      isThorough || guilds.some((guild) => guild.isPrivate || guild.errorReason === "not-found"),
  });
  const durationMs = Math.round(stopTimer() * 1000);
  const status = metricStatus(result, source);
  metrics.fetches.inc({ status });
  const commit = result.kind === "read" ? result.state.commit : undefined;
  const level = status === "cached" ? "debug" : "info";
  context.log[level]({ repository: source.repository, status, commit, durationMs }, "checked a source");
  const from = lastState(source)?.repository;
  const to = result.kind === "read" ? result.state.repository : undefined;
  if (from && to && from.id === to.id && fullName(from) !== fullName(to))
    context.log.info({ from: fullName(from), to: fullName(to) }, "a repository was renamed");

  await record(context, source, result, await checkParentRights(context, sourceId, guildIds));
  if (result.kind === "read") await requestChildRefreshes(services, lastState(source), result.state);
  return { outcome: status, error: status === "failed" ? failureOf(result, source) : undefined };
}

function failureOf(result: RefreshResult, { repository }: PromptSource): Failure {
  const reason =
    result.kind === "denied"
      ? "not-found"
      : ((result.kind === "read" ? result.state : result).error?.reason ?? "refused");
  return new Failure({
    kind: "provider",
    code: `REFRESH_${reason.toUpperCase().replaceAll("-", "_")}`,
    message: `The prompts in ${repository} could not be refreshed: ${reason}.`,
    suggestion: "Its servers' admins get the details and the remedy from /prompt config view.",
  });
}

async function record(
  { refresher, fence, log }: RefreshContext,
  source: PromptSource,
  result: RefreshResult,
  rights: ParentRights,
) {
  const { services, timing } = refresher;
  const { staleMs } = services.settings.hosting;
  const columns =
    result.kind === "read"
      ? stateColumns(result.state, result.accessChecked ? fence : undefined)
      : failureColumns(result, source.failures, timing.backoffMs);
  const delivered = await services.db.$transaction(async (tx) => {
    if (!(await writeFenced(tx, source.id, fence, columns))) return undefined;
    const { changed, ...rest } = await deliver(tx, { source, fence, staleMs }, result);
    return { ...rest, changed: changed.concat(await dropLostParents(tx, source.id, rights)) };
  });
  if (!delivered) return log.info("discarded a check that a later one had overtaken");

  await announce(services, delivered.changed);
  await requestVerdicts(services, { AND: { subscription: { sourceId: source.id } } });
  const { unreadSourceId } = delivered;
  if (unreadSourceId) await requestRefresh(services.cluster, { sourceId: unreadSourceId, cause: "push" });
}

function metricStatus(result: RefreshResult, source: PromptSource) {
  if (result.kind !== "read") return "failed";
  const last = lastState(source);
  if (result.state.commit === last?.commit && result.state.snapshotId === last.snapshotId) return "cached";
  return result.state.snapshotId ? "success" : "failed";
}

function failureColumns(
  result: Exclude<RefreshResult, { kind: "read" }>,
  failures: number,
  backoffMs: number,
) {
  const columns = { failures: failures + 1, seenPublicAt: null };
  if (result.kind === "denied" || !TRANSIENT_REASONS.includes(result.error.reason)) return columns;
  const waitMs = Math.max(result.retryAfterMs ?? 0, Math.min(backoffMs * 2 ** failures, LONGEST_RETRY_MS));
  // Sources that failed together should not all come back in the same second.
  return { ...columns, retryAt: new Date(Date.now() + waitMs + Math.random() * backoffMs) };
}

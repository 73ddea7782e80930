import type { PromptSource, Subscription } from "../../store/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { announce } from "../events.ts";
import { type CheckJob, requestCheck } from "../jobs.ts";
import { lastReading, readingColumns, writeFenced } from "../sources.ts";
import { PASSING_TROUBLES } from "../trouble.ts";
import type { Refresher } from "./context.ts";
import { deliver } from "./deliver.ts";
import { type Finding, look } from "./look.ts";
import { type Visit, visit } from "./visit.ts";

const LONGEST_RETRY_MS = 5 * 60_000;

type CheckRequest = Omit<CheckJob, "kind">;

/** Brings a source, and every guild on it, up to date with GitHub. Safe to repeat, and to run twice at once. */
export async function checkSource(refresher: Refresher, request: CheckRequest, log: Logger): Promise<void> {
  const { db } = refresher.services;
  const { sourceId, guildId, cause } = request;
  const subscriptions = { take: 2 };
  const found = await db.promptSource.findUnique({ where: { id: sourceId }, include: { subscriptions } });
  const [first, second] = found?.subscriptions ?? [];
  if (!found || !first) return;
  // Its turn can come moments after it was connected, or read for a push.
  const isJustRead =
    found.failures === 0 && Date.now() - found.fence.getTime() < refresher.timing.intervalMs / 15;
  if (cause === "schedule" && isJustRead) return;

  const plan = {
    reader: found.reader,
    repository: found.repository,
    payer: guildId ?? (!second && paysFor(first, cause) ? first.guildId : sourceId),
    isUrgent: cause === "admin",
    log: log.child({ sourceId, cause }),
  };
  await visit(refresher, plan, (turn) => checkInTurn(turn, request));
}

/**
 * A guild pays for a source that it has to itself, but for two cases. One that is shut out would see the pushes
 * in its allowance, and one that kept its allowance spent could put off the check that revokes its access.
 */
function paysFor({ troubleReason, isPrivate }: Subscription, cause: CheckJob["cause"]): boolean {
  return troubleReason !== "not-found" && !(isPrivate && cause === "schedule");
}

async function checkInTurn(turn: Visit, { sourceId, guildId, isThorough = false }: CheckRequest) {
  const { services, metrics } = turn.refresher;
  // Read again, because the last holder of the lock may have done the work.
  const source = await services.db.promptSource.findUnique({
    where: { id: sourceId },
    include: { subscriptions: { select: { guildId: true, isPrivate: true, troubleReason: true } } },
  });
  if (!source) return;

  const guilds = source.subscriptions;
  const stopTimer = metrics.duration.startTimer();
  const finding = await look(turn, {
    source,
    onBehalfOf: guildId ? [guildId] : guilds.map((guild) => guild.guildId),
    mustInspect: isThorough || guilds.some((guild) => guild.isPrivate || guild.troubleReason === "not-found"),
  });
  const durationMs = Math.round(stopTimer() * 1000);
  const status = statusOf(finding, source);
  metrics.fetches.inc({ status });
  const commit = finding.kind === "read" ? finding.reading.commit : undefined;
  const level = status === "cached" ? "debug" : "info";
  turn.log[level]({ repository: source.repository, status, commit, durationMs }, "checked a source");

  await record(turn, source, finding);
}

async function record({ refresher, fence, log }: Visit, source: PromptSource, finding: Finding) {
  const { services, timing } = refresher;
  const { staleMs } = services.settings.hosting;
  const columns =
    finding.kind === "read"
      ? readingColumns(finding.reading, finding.inspected ? fence : undefined)
      : failureColumns(finding, source.failures, timing.backoffMs);
  const delivered = await services.db.$transaction(async (tx) => {
    const isLatest = await writeFenced(tx, source.id, fence, columns);
    return isLatest ? deliver(tx, { source, fence, staleMs }, finding) : undefined;
  });
  if (!delivered) return log.info("discarded a check that a later one had overtaken");

  await announce(services, delivered.changed);
  const { unreadSourceId } = delivered;
  if (unreadSourceId) await requestCheck(services.cluster, { sourceId: unreadSourceId, cause: "push" });
}

function statusOf(finding: Finding, source: PromptSource) {
  if (finding.kind !== "read") return "failed";
  if (finding.reading.commit === lastReading(source)?.commit) return "cached";
  return finding.reading.snapshotId ? "success" : "failed";
}

function failureColumns(finding: Exclude<Finding, { kind: "read" }>, failures: number, backoffMs: number) {
  const columns = { failures: failures + 1, seenPublicAt: null };
  if (finding.kind === "denied" || !PASSING_TROUBLES.includes(finding.trouble.reason)) return columns;
  const waitMs = Math.max(finding.retryAfterMs ?? 0, Math.min(backoffMs * 2 ** failures, LONGEST_RETRY_MS));
  // Sources that failed together should not all come back in the same second.
  return { ...columns, retryAt: new Date(Date.now() + waitMs + Math.random() * backoffMs) };
}

import { DAY_MS } from "../../base/durations.ts";
import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { compareIds, snowflakeAt, timeOf, timestamp } from "../../discord/index.ts";
import type { Outcome, Pipeline, RunOptions } from "../pipeline.ts";
import type { MemberKey } from "../privacy/opt-outs.ts";
import { MAX_MESSAGES, type Range, type Subject } from "../requests/index.ts";
import { findActive } from "./channels.ts";
import { BUDGET_SHARE, MAX_A_DAY, MAX_BY_MODEL } from "./limits.ts";
import { findCatchup } from "./progress.ts";

const PAST_MODEL_CAP = `A model writes at most ${MAX_BY_MODEL} catch-ups a day for each member, and you have had those.`;

interface Order {
  correlationId: string;
  member: MemberKey;
  /** Without `after`, it starts at the member's last catch-up, or else a day ago. */
  range: Pick<Range, "after" | "before">;
  timeZone?: string;
  /** How the period that was typed was understood. */
  notes?: string[];
  /** A schedule runs once a day anyway, so the cap doesn't refuse it. */
  isScheduled?: boolean;
}

export type Run = Pick<RunOptions, "log" | "signal" | "onProgress">;
type Written = Outcome & { subject: Subject; since: Date };

/** Chooses a catch-up's period and channels, and runs the pipeline within the caps. The caller delivers it. */
export function catchupWriter({ db, cluster, settings }: Services, pipeline: Pipeline) {
  // Not in the member's row, which they can delete.
  const counter = cluster.limiter({ name: "catchups", points: MAX_A_DAY, windowSeconds: DAY_MS / 1000 });

  return async function writeCatchup(order: Order, run: Run): Promise<Written> {
    const { correlationId, member, timeZone } = order;
    const { before } = order.range;
    const last = (await findCatchup(db, member))?.caughtUpTo?.toString();
    const after = order.range.after ?? last ?? snowflakeAt(new Date(timeOf(before).getTime() - DAY_MS));
    const since = timeOf(after);

    const { excludedIds } = await pipeline.guildSettings.of(member.guildId);
    const { subject, member: reader } = await findActive(pipeline.discord, member, after, excludedIds);
    subject.notes.unshift(...(order.notes ?? []));
    if (last && compareIds(last, after) < 0)
      subject.notes.push(
        `Your last catch-up was on ${timestamp(timeOf(last))}. What came between isn't covered.`,
      );
    if (subject.sources.length === 0) return { status: "empty", skipped: {}, notes: [], subject, since };

    const key = `${member.guildId}/${member.userId}`;
    const allowance = await counter.take(key);
    if (!allowance.ok && !order.isScheduled) throw tooMany(allowance.retryAfterMs);
    const isOffline = !allowance.ok || allowance.used > MAX_BY_MODEL;
    if (isOffline && settings.models.model !== "extractive") subject.notes.push(PAST_MODEL_CAP);

    const { id, name = "", roleIds } = reader;
    const task = { kind: "catchup" as const, reader: { id, name, roleIds: [...roleIds] } };
    const range = { after, before, limit: MAX_MESSAGES };
    let outcome: Outcome | undefined;
    try {
      outcome = await pipeline.summarize(
        { correlationId, subject, range, style: {}, task, timeZone },
        {
          ...run,
          title: "Catch-up",
          overflow: "keep-newest",
          overCap: "extract",
          share: BUDGET_SHARE,
          isOffline,
        },
      );
      return { ...outcome, subject, since };
    } finally {
      if (allowance.ok && outcome?.status !== "summarized") await counter.adjust(key, -1);
    }
  };
}

function tooMany(waitMs: number): Failure {
  return new Failure({
    kind: "policy",
    code: "TOO_MANY_CATCHUPS",
    message: `You have had ${MAX_A_DAY} catch-ups in a day, which is the limit.`,
    suggestion: `Ask again ${timestamp(new Date(Date.now() + waitMs), "R")}, or use /summarize for one channel.`,
  });
}

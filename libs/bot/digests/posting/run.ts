import { Counter } from "prom-client";
import { Failure } from "../../../base/failure.ts";
import { type JobResult, Postpone } from "../../../cluster/index.ts";
import type { Services } from "../../../cluster/runtime/index.ts";
import { snowflakeAt } from "../../../discord/index.ts";
import { SUMMARY_TYPES } from "../../../prompts/index.ts";
import type { Digest } from "../../../store/index.ts";
import type { Logger } from "../../../telemetry/index.ts";
import { requireAllowed } from "../../access/index.ts";
import type { Pipeline } from "../../pipeline.ts";
import { MAX_MESSAGES, type Style, type Subject } from "../../requests/index.ts";
import * as digests from "../index.ts";
import { newestMessageId, wasPosted } from "./earlier-post.ts";
import { pausedNotice, sendNotice, skippedNotice, unreadNotice } from "./notices.ts";

/** Failures that last until someone changes a permission or the digest. */
const LOST_ACCESS = new Set([
  "DIGEST_WOULD_LEAK",
  "GUILD_NOT_ALLOWED",
  "CHANNEL_GONE",
  "CHANNEL_NOT_READABLE",
  "BOT_CANNOT_READ",
  "BOT_CANNOT_POST",
  "DISCORD_FORBIDDEN",
  "DISCORD_NOT_FOUND",
]);

/** Long enough for any store to restart, and shorter than the shortest schedule. */
const GIVE_UP_AFTER_MS = 30 * 60_000;

type Outcome = "posted" | "quiet" | "already_posted" | "cancelled" | "paused" | "skipped";

/** Makes the function that takes a due digest to its next run. It is safe to stop anywhere, and to repeat. */
export function createDigestRunner(services: Services, pipeline: Pipeline, now: () => Date) {
  const { db } = services;
  const { discord } = pipeline;
  const runs = new Counter({
    name: "guildbrief_digest_runs_total",
    help: "Runs of digests, by how they ended",
    labelNames: ["outcome"],
    registers: [services.metrics],
  });

  /** Finishes a run whose post went out just before its worker died. */
  async function settleEarlierPost(digest: Digest): Promise<boolean> {
    const run = digests.runOf(digest);
    if (!run || digest.postingAfter === null) return false;
    if (!(await wasPosted(discord, digest.destinationId, run.id, digest.postingAfter))) return false;
    await digests.finishRun(db, digest, run);
    return true;
  }

  async function publish(digest: Digest, run: digests.Run, subject: Subject, log: Logger, lost: AbortSignal) {
    const range = {
      after: snowflakeAt(digest.coveredUntil),
      before: snowflakeAt(run.until),
      limit: MAX_MESSAGES,
    };
    const summary = await pipeline.summarize(
      { correlationId: run.id, subject, range, style: styleOf(digest), timeZone: digest.timeZone },
      { log, title: digests.titleOf(digest), overflow: "keep-newest", overCap: "extract", signal: lost },
    );
    if (summary.status === "empty") {
      if (summary.notes.length > 0) await sendNotice(discord, digest, unreadNotice(digest, summary.notes));
      return "quiet";
    }
    // Details would show what an earlier try stored, which may cover a channel that has since been closed.
    if (!summary.isStored) throw new Error("The digest's summary was not stored");

    // Writing can take minutes, and a channel may have been closed in that time.
    if (!coversAll(await digests.checkAccess(discord, digest), subject)) throw new Postpone(0);
    const cursor = await newestMessageId(discord, digest.destinationId);
    if (!(await digests.markPosting(db, digest, run, cursor))) return "cancelled";
    lost.throwIfAborted();
    await discord.post(digest.destinationId, summary.message, run.id);
    return "posted";
  }

  async function skip(digest: Digest, run: digests.Run, explanation: string): Promise<Outcome> {
    const notice = skippedNotice(digest, explanation, digests.nextRun(digest, run.until));
    // One notice is enough for a problem that repeats.
    if (digest.problem === null) await sendNotice(discord, digest, notice);
    await digests.skipRun(db, digest, run, explanation);
    return "skipped";
  }

  /** An unexplained error is most often a store that is restarting. One that goes on and on is a bug. */
  async function isStuck(
    digest: Digest,
    error: unknown,
    { lost, isLastAttempt }: digests.Attempt,
  ): Promise<boolean> {
    if (error instanceof Failure || error instanceof Postpone || lost.aborted || !isLastAttempt) return false;
    if (now().getTime() - digest.nextRunAt.getTime() < GIVE_UP_AFTER_MS) return false;
    // This throws if it is the database that is away. A run that may have posted is left to be settled.
    return (await db.digest.count({ where: { id: digest.id, postingAfter: null } })) > 0;
  }

  async function runOnce(digest: Digest, attempt: digests.Attempt) {
    let run = digests.runOf(digest);
    const logFor = () =>
      services.log.child({ correlationId: run?.id, digestId: digest.id, guildId: digest.guildId });
    const end = (outcome: Outcome, err?: unknown): JobResult => {
      runs.inc({ outcome });
      logFor().info({ outcome, err }, "a digest's run ended");
      return { outcome, error: err };
    };

    try {
      requireAllowed(digest.guildId, services.settings.discord.allowedGuilds);
      // First, because without the permission to read the destination, Discord would show it as empty.
      const subject = await digests.checkAccess(discord, digest);
      if (await settleEarlierPost(digest)) return end("already_posted");
      run = await digests.beginRun(db, digest, now());
      const outcome = await publish(digest, run, subject, logFor(), attempt.lost);
      if (outcome !== "cancelled") await digests.finishRun(db, digest, run);
      return end(outcome);
    } catch (error) {
      if (await isStuck(digest, error, attempt)) {
        run ??= await digests.beginRun(db, digest, now());
        logFor().error({ err: error }, "gave up on a digest's run");
        return end(await skip(digest, run, ownFault(run)), error);
      }
      if (!digests.isLasting(error)) throw error;
      if (run && !LOST_ACCESS.has(error.code)) return end(await skip(digest, run, error.explanation), error);
      await sendNotice(discord, digest, pausedNotice(digest, error));
      await digests.pauseDigest(db, digest, error.explanation);
      return end("paused", error);
    }
  }

  return async function runDigest(id: string, attempt: digests.Attempt): Promise<JobResult> {
    const digest = await db.digest.findUnique({ where: { id } });
    return digest?.wakeAt && digest.nextRunAt <= now() ? runOnce(digest, attempt) : { outcome: "not-due" };
  };
}

function ownFault({ id }: digests.Run): string {
  return `A fault on my side stopped it. Give the bot's operator this reference: ${id}.`;
}

function coversAll(allowed: Subject, summarized: Subject): boolean {
  return summarized.sources.every(({ id }) => allowed.sources.some((channel) => channel.id === id));
}

function styleOf({ type, perspective, language }: Digest): Style {
  return {
    type: SUMMARY_TYPES.find((known) => known === type),
    perspective: perspective ?? undefined,
    language: language ?? undefined,
  };
}

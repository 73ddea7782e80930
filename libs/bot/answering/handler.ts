import { type Job, type JobResult, Postpone } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { isFault, timeOf } from "../../discord/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import type { Pipeline } from "../pipeline.ts";
import { isPending, type SummarizeRequest, timeToAnswer, type Tracker } from "../requests/index.ts";
import { type Answer, explain, tooLate } from "./answers.ts";
import { answerComposer } from "./compose.ts";
import { limitLongReads } from "./long-reads.ts";
import { createRequestMetrics } from "./metrics.ts";

const DISCORD_PAUSE_MS = 5000;
/** How long past its deadline a request is kept, for the sake of telling the asker. */
const GIVE_UP_AFTER_MS = 60 * 60_000;

/** Gives each queued request exactly one answer, however often its job is run. */
export function requestHandler(services: Services, pipeline: Pipeline, { progressMs = 3000 }) {
  const { discord } = pipeline;
  const withinShare = limitLongReads(services.settings.requests.concurrency);
  const compose = answerComposer(services, pipeline, { progressMs });
  const metrics = createRequestMetrics(services.metrics);

  async function deliver(request: SummarizeRequest, answer: Answer, log: Logger): Promise<Answer> {
    try {
      await discord.editReply(request.reply, answer.message);
      await answer.onDelivered?.().catch((err: unknown) => log.warn({ err }, "could not record a delivery"));
      return answer;
    } catch (err) {
      if (!isFault(err, "DISCORD_REJECTED") || answer.outcome === "failed") throw err;
      log.error({ err }, "Discord refused an answer");
      return deliver(request, explain(err, request), log);
    }
  }

  /** The reply can't be edited: either the asker deleted it, or no resolver was running while it could. */
  async function deliverLate({ interactionId, askerId, correlationId }: SummarizeRequest) {
    if (timeToAnswer(interactionId) > 0) return { outcome: "undeliverable" };
    try {
      await discord.directMessage(askerId, tooLate.message, correlationId);
      return tooLate;
    } catch (error) {
      if (isFault(error, "DISCORD_UNAVAILABLE")) throw error;
      return { outcome: "undeliverable" };
    }
  }

  /** Resolves to the outcome, or to nothing if an earlier run answered. */
  async function answer(job: Job<SummarizeRequest>, log: Logger): Promise<JobResult | undefined> {
    const request = job.payload;
    try {
      // Only Discord knows whether the edit of a worker that died, or that lost its connection, arrived.
      if (job.isRerun && !isPending(await discord.readReply(request.reply))) return undefined;
      return await deliver(request, await compose(job, log), log);
    } catch (error) {
      if (isFault(error, "DISCORD_REPLY_GONE")) return deliverLate(request);
      throw error;
    }
  }

  return async function handleRequest(job: Job<SummarizeRequest>, tracker: Tracker): Promise<JobResult> {
    const { correlationId, interactionId, subject } = job.payload;
    const log = services.log.child({ correlationId, guildId: subject.guild.id });

    // The share comes first, so that a request that has to wait for it doesn't call Discord.
    const answering = withinShare(job.payload, () =>
      tracker.whileAnswering(correlationId, () => answer(job, log)),
    );
    const result = await answering.catch((error: unknown) => {
      // The attempts have run out, but an answer is still owed.
      const isOwed = job.isLastAttempt && timeToAnswer(interactionId) > -GIVE_UP_AFTER_MS;
      throw isOwed && isFault(error, "DISCORD_UNAVAILABLE") ? new Postpone(DISCORD_PAUSE_MS) : error;
    });
    if (!result) {
      log.info("an earlier run had answered");
      return { outcome: "already-done" };
    }

    const { outcome } = result;
    const durationMs = Date.now() - timeOf(interactionId).getTime();
    metrics.answers.inc({ outcome });
    metrics.duration.observe(durationMs / 1000);
    log.info({ outcome, durationMs }, "answered /summarize");
    return result;
  };
}

import { DelayedError, UnrecoverableError } from "bullmq";
import { z } from "zod";
import { codeOf, Failure } from "../base/failure.ts";
import { repeat } from "../base/lifecycle.ts";
import type { Logger } from "../telemetry/index.ts";
import type { Backend, BullJob, BullQueue } from "./backend.ts";
import {
  type Consumer,
  type Job,
  type JobHandler,
  type JobResult,
  Postpone,
  type QueueDefinition,
} from "./contract.ts";
import type { QueueMetrics } from "./metrics.ts";
import { runWhenConnected } from "./worker.ts";

/** BullMQ keeps the limit in the store, where a wipe would lose it. */
const RESTATE_LIMIT_MS = 15_000;
/** A job that outlives this many workers is probably what kills them. */
const MAX_DEAD_WORKERS = 10;

export interface ConsumerContext {
  backend: Backend;
  queue(name: string): BullQueue;
  metrics: QueueMetrics;
  log: Logger;
  /** How long a dead worker's job stays locked. It is rerun within half as long again. */
  jobLeaseMs: number;
  onStoreError(error: unknown): void;
}

export function startConsumer<Payload>(
  context: ConsumerContext,
  definition: QueueDefinition<Payload>,
  concurrency: number,
  handler: JobHandler<Payload>,
): Consumer {
  const { name, globalConcurrency } = definition;
  const { backend, metrics, log, jobLeaseMs } = context;
  const onStoreError = (error: unknown) => context.onStoreError(error);

  async function handle(stored: BullJob): Promise<JobResult> {
    const job = readJob(stored, definition);
    if (hasEnded(stored) && definition.runsOnce?.(job.payload)) return { outcome: "already-done" };
    if (!job.isRerun)
      metrics.wait.observe({ queue: name }, Math.max(Date.now() - job.dueAt.getTime(), 0) / 1000);
    return (await handler(job)) ?? { outcome: "done" };
  }

  async function retry(stored: BullJob, err: unknown): Promise<never> {
    if (err instanceof Postpone) {
      await stored.moveToDelayed(Date.now() + err.delayMs, stored.token);
      metrics.runs.inc({ queue: name, outcome: "postponed" });
      throw new DelayedError();
    }
    metrics.runs.inc({ queue: name, outcome: "failed" });
    log.warn({ err, queue: name, jobId: stored.id, correlationId: correlationIdOf(stored) }, "a job failed");
    throw err instanceof UnrecoverableError ? err : new Error(forTheRecord(err));
  }

  async function run(stored: BullJob): Promise<JobResult> {
    const { outcome, error } = await handle(stored).catch((err: unknown) => retry(stored, err));
    metrics.runs.inc({ queue: name, outcome: error === undefined ? "completed" : "failed" });
    if (error === undefined) return { outcome };
    // A failed job has no return value, so its outcome is kept as its progress.
    await stored.updateProgress({ outcome }).catch(onStoreError);
    throw new UnrecoverableError(forTheRecord(error));
  }

  // Opened here too, so that this process reports its depth.
  context.queue(name);
  const limit =
    globalConcurrency === undefined
      ? undefined
      : repeat(
          RESTATE_LIMIT_MS,
          () => context.queue(name).setGlobalConcurrency(globalConcurrency),
          onStoreError,
        );
  const options = {
    autorun: false,
    concurrency,
    lockDuration: jobLeaseMs,
    stalledInterval: jobLeaseMs / 4,
    maxStalledCount: MAX_DEAD_WORKERS,
    runRetryDelay: 1000,
  };
  const worker = runWhenConnected(async () => {
    await backend.adoptJobs?.(name);
    return backend.createWorker(name, run, options);
  }, onStoreError);

  return {
    async stop() {
      await Promise.all([worker.stop(), limit?.stop()]);
    },
  };
}

function readJob<Payload>(stored: BullJob, definition: QueueDefinition<Payload>): Job<Payload> {
  const parsed = definition.payload.safeParse(stored.data);
  if (!parsed.success)
    throw new UnrecoverableError(`The job's data is not valid. ${z.prettifyError(parsed.error)}`);
  const attempt = stored.attemptsMade + 1;
  return {
    id: stored.id ?? "",
    payload: parsed.data,
    attempt,
    isLastAttempt: attempt >= (stored.opts.attempts ?? 1),
    isRerun: stored.attemptsStarted > 1,
    dueAt: new Date(stored.timestamp + (stored.opts.delay ?? 0)),
  };
}

/** Whether a handler has returned for this job before. Each attempt that threw left a stack trace. */
function hasEnded({ progress, attemptsMade, stacktrace }: BullJob): boolean {
  return typeof progress === "object" || attemptsMade > (stacktrace?.length ?? 0);
}

function correlationIdOf({ data }: BullJob): unknown {
  return data && typeof data === "object" && "correlationId" in data ? data.correlationId : undefined;
}

/** BullMQ stores an error's text and Bull Board shows it, so only words known to be harmless are passed on. */
function forTheRecord(error: unknown): string {
  if (error instanceof Failure) return `${error.code}: ${error.explanation}`;
  const kind = codeOf(error) ?? (error instanceof Error ? error.name : "Error");
  return `${kind}. The log has the details, under this job's id or its correlationId.`;
}

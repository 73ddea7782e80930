import { repeat, withDeadline } from "../../base/lifecycle.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { type PendingRequest, requestRecords } from "./records.ts";
import { type RequestKind, requestRecovery } from "./recovery.ts";

const REPORT_MS = 1000;
const CHECK_MS = 2000;
const STOP_MS = 5000;
/** Of the three seconds that Discord allows for an acknowledgement, recording may take this much… */
const RECORD_MS = 500;
/** …and only until the interaction is this old. */
const RECORD_UNTIL_AGE_MS = 1500;

export type Tracker = ReturnType<typeof trackRequests>;

/**
 * Keeps a record of each request until it is answered, so that its answer depends on neither the queue nor the
 * process that took it. The gateway and the workers each run one, since either may be the one that is left.
 */
export function trackRequests<Payload>(services: Services, kind: RequestKind<Payload>) {
  const { log } = services;
  const records = requestRecords(services, kind.queue.name);
  const { recover, checkDue } = requestRecovery(services, kind, records);
  const running = new Set<{ correlationId: string }>();
  const answered = new Set<string>();
  const lastCalls = new Set<NodeJS.Timeout>();

  async function report(): Promise<void> {
    const ids = [...answered];
    await records.report({ answered: ids, running: [...running].map((run) => run.correlationId) });
    for (const id of ids) answered.delete(id);
  }

  /** All that can be done without a record: to look at the reply while there is still time to apologize. */
  function checkAtLastCall(request: PendingRequest): void {
    const { correlationId, askedAt } = request;
    // A second more, because a timer may fire early, and the request would then be queued again.
    const waitMs = Math.max(askedAt.getTime() + kind.lastCallMs - Date.now(), 0) + 1000;
    const timer = setTimeout(() => {
      lastCalls.delete(timer);
      recover(request).catch((err: unknown) => log.warn({ err, correlationId }, "could not check a reply"));
    }, waitMs);
    lastCalls.add(timer.unref());
  }

  /** Never rejects: a request that can't be recorded is still served. */
  async function record(request: PendingRequest): Promise<void> {
    await records.add(request).catch((err: unknown) => {
      log.warn({ err, correlationId: request.correlationId }, "could not record a request");
      checkAtLastCall(request);
    });
  }

  const onError = (err: unknown) => log.debug({ err }, "could not keep track of the pending requests");
  const loops = [repeat(REPORT_MS, report, onError), repeat(CHECK_MS, checkDue, onError)];

  return {
    record,

    /** For a request that is yet to be acknowledged: a slow write isn't waited for. */
    async recordInTime(request: PendingRequest): Promise<void> {
      const leftMs = request.askedAt.getTime() + RECORD_UNTIL_AGE_MS - Date.now();
      await withDeadline(Math.max(Math.min(RECORD_MS, leftMs), 0), record(request)).catch(() => {});
    },

    /** For a request that was answered outside `whileAnswering`. */
    forget(correlationId: string): void {
      answered.add(correlationId);
    },

    /** While `answer` runs, nobody queues the request again. Unless it throws, the request is answered. */
    async whileAnswering<Result>(correlationId: string, answer: () => Promise<Result>): Promise<Result> {
      const run = { correlationId };
      running.add(run);
      const result = await answer().finally(() => running.delete(run));
      answered.add(correlationId);
      return result;
    },

    async stop(): Promise<void> {
      lastCalls.forEach(clearTimeout);
      // Whoever runs next makes good what is left, so a database that is away needn't be waited for.
      const stopping = Promise.all(loops.map((loop) => loop.stop())).then(report);
      await withDeadline(STOP_MS, stopping).catch(onError);
    },
  };
}

import { type Failure, mayPass } from "../../base/failure.ts";
import { repeat } from "../../base/lifecycle.ts";
import { type JobResult, Postpone, type QueueDefinition } from "../../cluster/index.ts";
import type { Running, Services } from "../../cluster/runtime/index.ts";
import { isFault } from "../../discord/index.ts";
import { MEMBER_REQUESTS } from "../requests/index.ts";

/** Of a resolver's concurrency, so that nine o'clock leaves most of Discord's and the model's limits to members. */
const SHARE = 1 / 4;
/** A period ends this far in the past, so that a clock that runs ahead of Discord's skips no message. */
const CLOCK_MARGIN_MS = 5000;
/** How long before a run that is still due is queued again. */
const REQUEUE_MS = 120_000;
const LOCKED_WAIT_MS = 5000;
const GIVE_WAY_MS = 5000;
/** After this long a scheduled job runs anyway, or a queue that is never empty would starve it. */
const MAX_GIVE_WAY_MS = 10 * 60_000;

export interface SchedulerOptions {
  /** How often to look for runs that are due. */
  pollMs?: number;
  now?: () => Date;
}

export interface Attempt {
  /** Aborts if another worker takes the schedule over. */
  lost: AbortSignal;
  isLastAttempt: boolean;
}

/** One kind of scheduled work. A job only names a schedule, whose row says what is left to do. */
interface Scheduled<Payload> {
  queue: QueueDefinition<Payload>;
  keyOf: (payload: Payload) => string;
  /** The schedules to queue now. Each is handed to one caller, and again at `againAt` if still due. */
  claimDue: (now: Date, againAt: Date) => Promise<Payload[]>;
  /** Must be safe to stop anywhere, and to repeat. */
  run: (payload: Payload, attempt: Attempt) => Promise<JobResult>;
}

/** Anything else leaves a run due, so it is tried again until it is made. */
export function isLasting(error: unknown): error is Failure {
  return !mayPass(error) && !isFault(error, "DISCORD_BAD_TOKEN");
}

export const clockOf = ({ now }: SchedulerOptions) => now ?? (() => new Date(Date.now() - CLOCK_MARGIN_MS));

/** Every resolver looks for what is due in Postgres, so no schedule lives in a store that may be wiped. */
export function startScheduler<Payload>(
  { cluster, settings, log }: Services,
  options: SchedulerOptions,
  { queue: definition, keyOf, claimDue, run }: Scheduled<Payload>,
): Running {
  const { pollMs = 10_000 } = options;
  const now = clockOf(options);
  const concurrency = Math.ceil(settings.requests.concurrency * SHARE);
  const queue = cluster.queue(definition);
  const memberQueues = MEMBER_REQUESTS.map((kind) => cluster.queue(kind.queue));

  async function giveWayToMembers(dueAt: Date): Promise<void> {
    if (Date.now() - dueAt.getTime() > MAX_GIVE_WAY_MS) return;
    for (const each of memberQueues) if ((await each.waiting()) > 0) throw new Postpone(GIVE_WAY_MS);
  }

  async function queueDue(): Promise<void> {
    const time = now();
    for (const payload of await claimDue(time, new Date(time.getTime() + REQUEUE_MS)))
      await queue.add(payload, { deduplication: { id: keyOf(payload), keepLastIfActive: true } });
  }

  const consumer = cluster.consume(definition, { concurrency }, async ({ payload, dueAt, isLastAttempt }) => {
    await giveWayToMembers(dueAt);
    // A queue that was wiped, or a worker thought dead, can put two jobs on one schedule.
    const locked = await cluster.locks.withLock(
      `${definition.name}-${keyOf(payload)}`,
      { waitMs: 0 },
      (lost) => run(payload, { lost, isLastAttempt }),
    );
    if (!locked.acquired) throw new Postpone(Math.min(pollMs, LOCKED_WAIT_MS));
    return locked.value;
  });
  const polling = repeat(pollMs, queueDue, (err) =>
    log.warn({ err, queue: definition.name }, "could not queue the runs that are due"),
  );

  return {
    async stop() {
      await Promise.all([polling.stop(), consumer.stop()]);
    },
  };
}

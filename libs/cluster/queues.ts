import { withDeadline } from "../base/lifecycle.ts";
import { storableJson } from "../base/storable.ts";
import { type Backend, type BullQueue, STORE_DEADLINE_MS } from "./backend.ts";
import type { JobQueue, QueueDefinition, Recurrence } from "./contract.ts";

/** Finished jobs stay a while for Bull Board, and so that a repeated id is recognised. */
const KEEP = { removeOnComplete: { age: 3600, count: 1000 }, removeOnFail: { age: 86_400, count: 1000 } };

const UNSTARTED = new Set(["waiting", "prioritized", "delayed"]);

/** This process's BullMQ queues, one to a name. */
export class Queues {
  readonly #open = new Map<string, BullQueue>();
  readonly #backend: Backend;
  readonly #onError: (error: Error) => void;

  constructor(backend: Backend, onError: (error: Error) => void) {
    this.#backend = backend;
    this.#onError = onError;
  }

  get(name: string): BullQueue {
    const known = this.#open.get(name);
    if (known) return known;

    const queue = this.#backend.createQueue(name);
    queue.on("error", this.#onError);
    this.#open.set(name, queue);
    // BullMQ remembers a failed first connection for ever, so such a queue is made anew.
    queue
      .waitUntilReady()
      .catch(() => (this.#open.delete(name), queue.close()))
      .catch(this.#onError);
    return queue;
  }

  all(): BullQueue[] {
    return [...this.#open.values()];
  }

  typed<Payload>({ name, retry }: QueueDefinition<Payload>): JobQueue<Payload> {
    const defaults = {
      ...KEEP,
      attempts: retry.attempts,
      backoff: { type: "exponential", delay: retry.delayMs },
    };
    const open = () => this.get(name);
    const ask = <Value>(request: (queue: BullQueue) => Promise<Value>) =>
      withDeadline(STORE_DEADLINE_MS, request(open()));
    // Opened now, so that the first job doesn't wait for a connection.
    open();

    return {
      async add(payload, { id, priority, delayMs, deduplication } = {}) {
        const options = { ...defaults, jobId: id, priority, delay: delayMs, deduplication };
        await ask((queue) => queue.add(name, storableJson(payload), options));
      },
      withdraw: (id) =>
        ask(async (queue) => UNSTARTED.has(await queue.getJobState(id)) && (await queue.remove(id)) === 1),
      async schedule(id, recurrence, payload, { priority } = {}) {
        const template = { name, data: storableJson(payload), opts: { ...defaults, priority } };
        await ask((queue) => queue.upsertJobScheduler(id, repeatOptions(recurrence), template));
      },
      async unschedule(id) {
        await ask((queue) => queue.removeJobScheduler(id));
      },
      async scheduleIds() {
        return (await open().getJobSchedulers()).map((scheduler) => scheduler.key);
      },
      waiting: () => ask((queue) => queue.getJobCountByTypes("waiting", "prioritized")),
      backlog: () => ask((queue) => queue.getJobCountByTypes("waiting", "prioritized", "delayed")),
      async uncompletedIds() {
        const states = ["delayed", "waiting", "prioritized", "active", "failed"] as const;
        return new Set(await ask((queue) => queue.getRanges([...states], 0, -1)));
      },
    };
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.all().map((queue) => withDeadline(STORE_DEADLINE_MS, queue.close())));
  }
}

function repeatOptions({ everyMs, offsetMs = 0 }: Recurrence) {
  // Left to itself, BullMQ runs a new schedule at once, and ten thousand rebuilt ones all at once.
  const now = Date.now();
  return { every: everyMs, startDate: now + everyMs - ((now - offsetMs) % everyMs) };
}

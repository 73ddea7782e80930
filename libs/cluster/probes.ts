import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { withDeadline } from "../base/lifecycle.ts";
import { type Backend, STORE_DEADLINE_MS } from "./backend.ts";
import { createLimiter } from "./limiter.ts";
import { createLocks } from "./locks.ts";
import { Queues } from "./queues.ts";
import { runWhenConnected } from "./worker.ts";

const NAME = "probe";
const ROUND_TRIP_MS = 15_000;
const POLL_MS = 25;

/** Checks that do what the bot does, on queues of their own. A store that answers a ping may still take no job. */
export function createProbes(backend: Backend, onError: (error: unknown) => void) {
  const queues = new Queues(backend, onError);
  const explained = (work: Promise<void>) =>
    work.catch((error: unknown) => Promise.reject(backend.explain(error)));

  async function addAndRemove(): Promise<void> {
    // One id for every process, so that one that dies halfway leaves nothing to pile up.
    const queue = queues.get("readiness");
    await queue.add(NAME, {}, { jobId: NAME });
    await queue.remove(NAME);
  }

  async function roundTrip(): Promise<void> {
    const queue = queues.get(NAME);
    const jobId = randomUUID();
    const errors: unknown[] = [];
    const worker = runWhenConnected(
      () => backend.createWorker(NAME, async () => {}, { autorun: false }),
      (error) => errors.push(error),
    );
    try {
      const options = { jobId, delay: 4 * POLL_MS, removeOnComplete: { age: 60 } };
      await withDeadline(STORE_DEADLINE_MS, queue.add(NAME, {}, options));
      const deadline = Date.now() + ROUND_TRIP_MS;
      while ((await queue.getJobState(jobId)) !== "completed") {
        if (errors.length > 0) throw errors[0];
        if (Date.now() > deadline) throw new Error("a job was queued, but reached no worker");
        await sleep(POLL_MS);
      }
    } finally {
      await withDeadline(STORE_DEADLINE_MS, worker.stop()).catch(onError);
    }
  }

  async function useEverything(): Promise<void> {
    await roundTrip();
    const name = `${NAME}-${randomUUID()}`;
    const locks = createLocks(backend.leases, STORE_DEADLINE_MS);
    const { acquired } = await locks.withLock(name, { waitMs: 0 }, async () => {
      await createLimiter(backend, { name: NAME, points: 1, windowSeconds: 1 }).take(name);
      await backend.cache.set(name, Buffer.from(name), STORE_DEADLINE_MS);
      await backend.broadcast(JSON.stringify({ sender: name, topic: NAME }));
    });
    if (!acquired) throw new Error("a free lock could not be taken");
  }

  return {
    checkQueueing: () => explained(withDeadline(STORE_DEADLINE_MS, addAndRemove())),
    verify: () => explained(useEverything()),
    close: () => queues.close(),
  };
}

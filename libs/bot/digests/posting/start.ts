import { repeat } from "../../../base/lifecycle.ts";
import { Postpone } from "../../../cluster/index.ts";
import type { Running, Services } from "../../../cluster/runtime/index.ts";
import type { Pipeline } from "../../pipeline.ts";
import { claimDue, digestQueue } from "../index.ts";
import { createDigestRunner } from "./run.ts";

/** Of a resolver's concurrency, so that nine o'clock leaves most of Discord's and the model's limits to members. */
const SHARE = 1 / 4;
/** A period ends this far in the past, so that a clock that runs ahead of Discord's skips no message. */
const CLOCK_MARGIN_MS = 5000;
const LOCKED_WAIT_MS = 5000;

export interface DigestOptions {
  /** How often to look for digests that are due. */
  pollMs?: number;
  /** How long before a digest that is still due is queued again. */
  requeueMs?: number;
  now?: () => Date;
}

/** Every resolver looks for due digests in Postgres, so no schedule lives in a store that may be wiped. */
export function startDigests(services: Services, pipeline: Pipeline, options: DigestOptions = {}): Running {
  const { db, cluster, log } = services;
  const {
    pollMs = 10_000,
    requeueMs = 120_000,
    now = () => new Date(Date.now() - CLOCK_MARGIN_MS),
  } = options;
  const concurrency = Math.ceil(services.settings.requests.concurrency * SHARE);
  const queue = cluster.queue(digestQueue);
  const runDigest = createDigestRunner(services, pipeline, now);

  async function queueDue(): Promise<void> {
    const time = now();
    for (const { id: digestId, guildId } of await claimDue(db, time, new Date(time.getTime() + requeueMs))) {
      await queue.add({ digestId, guildId }, { deduplication: { id: digestId, keepLastIfActive: true } });
    }
  }

  const consumer = cluster.consume(
    digestQueue,
    { concurrency },
    async ({ payload, dueAt, isLastAttempt }) => {
      await pipeline.giveWay(dueAt);
      // A queue that was wiped, or a worker thought dead, can put two jobs on one digest.
      const locked = await cluster.locks.withLock(`digest-${payload.digestId}`, { waitMs: 0 }, (lost) =>
        runDigest(payload.digestId, { lost, isLastAttempt }),
      );
      if (!locked.acquired) throw new Postpone(Math.min(pollMs, LOCKED_WAIT_MS));
      return locked.value;
    },
  );
  const polling = repeat(pollMs, queueDue, (err) =>
    log.warn({ err }, "could not queue the digests that are due"),
  );

  return {
    async stop() {
      await Promise.all([polling.stop(), consumer.stop()]);
    },
  };
}

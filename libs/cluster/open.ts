import { messageOf } from "../base/failure.ts";
import { openAll } from "../base/lifecycle.ts";
import type { Logger, Registry } from "../telemetry/index.ts";
import type { BullQueue } from "./backend.ts";
import { startConsumer } from "./consumer.ts";
import type { Cluster } from "./contract.ts";
import { openEvents } from "./events.ts";
import { createLimiter } from "./limiter.ts";
import { createLocks } from "./locks.ts";
import { createQueueMetrics } from "./metrics.ts";
import { openPostgresBackend } from "./postgres/backend.ts";
import { createProbes } from "./probes.ts";
import { Queues } from "./queues.ts";
import { openRedisBackend } from "./redis/backend.ts";

export interface ClusterOptions {
  databaseUrl: string;
  redisUrl: string | undefined;
  redisCaFile?: string;
  log: Logger;
  metrics: Registry;
  /** How long a dead process keeps a lock. It keeps a job for twice that. */
  leaseMs?: number;
}

export interface OpenCluster extends Cluster {
  /** The queue as BullMQ knows it, for Bull Board. */
  inspect(name: string): BullQueue;
  /** Rejects with a `Failure` unless a job can be queued now. */
  checkQueueing(): Promise<void>;
  /** Sends a job through a queue and back, and uses a lock, a limit, the cache and an event. */
  verify(): Promise<void>;
  /** Server settings under which jobs could be lost, each with its remedy. */
  risks(): Promise<string[]>;
  close(): Promise<void>;
}

const QUIET_MS = 10_000;

export function openCluster({
  databaseUrl,
  redisUrl,
  redisCaFile,
  log,
  metrics,
  leaseMs = 8000,
}: ClusterOptions) {
  // In an outage every connection fails again and again; one line now and then says as much.
  let quietUntil = 0;
  function onStoreError(error: unknown): void {
    if (Date.now() < quietUntil) return;
    quietUntil = Date.now() + QUIET_MS;
    log.warn({ reason: messageOf(error) }, `the queues on ${redisUrl ? "Redis" : "Postgres"} met an error`);
  }

  return openAll<OpenCluster>(async (cleanup) => {
    const backend = redisUrl
      ? await openRedisBackend(redisUrl, onStoreError, { caFile: redisCaFile })
      : await openPostgresBackend(databaseUrl, onStoreError);
    cleanup.defer(() => backend.close());
    const events = await openEvents(backend, log);
    cleanup.defer(() => events.close());
    const queues = new Queues(backend, onStoreError);
    cleanup.defer(() => queues.close());
    const probes = createProbes(backend, onStoreError);
    cleanup.defer(() => probes.close());

    const queue = (name: string) => queues.get(name);
    const queueMetrics = createQueueMetrics(metrics, () => queues.all());
    const context = { backend, queue, metrics: queueMetrics, log, jobLeaseMs: 2 * leaseMs, onStoreError };
    return {
      backend: backend.name,
      queue: (definition) => queues.typed(definition),
      consume: (definition, { concurrency }, handler) =>
        startConsumer(context, definition, concurrency, handler),
      limiter: (options) => createLimiter(backend, options),
      locks: createLocks(backend.leases, leaseMs),
      events,
      cache: backend.cache,
      inspect: queue,
      checkQueueing: probes.checkQueueing,
      verify: probes.verify,
      risks: () => backend.risks(),
      close: () => cleanup.run(),
    };
  });
}

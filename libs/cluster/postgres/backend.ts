import { createPostgresBackend, DEFAULT_SCHEMA, runMigrations, withBackend } from "bullmq";
import pg from "pg";
import { RateLimiterPostgres } from "rate-limiter-flexible";
import { Failure, messageOf } from "../../base/failure.ts";
import { openAll, repeat } from "../../base/lifecycle.ts";
import { type Backend, STORE_DEADLINE_MS } from "../backend.ts";
import { CHANNEL, listenOnPostgres } from "./listen.ts";
import { deleteExpiredRows, postgresCache, postgresLeases } from "./tables.ts";

const SWEEP_INTERVAL_MS = 5 * 60_000;
/** Long enough to list every schedule of a large bot. */
const QUEUE_QUERY_MS = 15_000;

export function openPostgresBackend(url: string, onError: (error: unknown) => void): Promise<Backend> {
  const { Queue, Worker } = withBackend(createPostgresBackend);
  // After a failover a connection may stay open and silent. A pool drops one whose query timed out.
  const config = {
    connectionString: url,
    connectionTimeoutMillis: STORE_DEADLINE_MS,
    query_timeout: STORE_DEADLINE_MS,
  };
  const connection = { ...config, query_timeout: QUEUE_QUERY_MS, max: 3 };

  return openAll<Backend>(async (cleanup) => {
    await createQueueTables(url);
    // Leases, counters and cached values may be lost in a crash, so their writes needn't wait for the disk.
    const pool = new pg.Pool({ ...config, max: 5, options: "-c synchronous_commit=off" });
    pool.on("error", onError);
    cleanup.defer(() => pool.end());
    const sweeper = repeat(SWEEP_INTERVAL_MS, () => deleteExpiredRows(pool), onError);
    cleanup.defer(() => sweeper.stop());

    return {
      name: "postgres",
      createQueue: (name) => new Queue<unknown, void>(name, { connection }),
      createWorker: (name, process, options) => new Worker(name, process, { ...options, connection }),
      createCounter: (options) =>
        new RateLimiterPostgres({
          ...options,
          storeClient: pool,
          storeType: "pool",
          tableName: "cluster_limit",
          tableCreated: true,
          clearExpiredByTimeout: false,
        }),
      leases: postgresLeases(pool),
      cache: postgresCache(pool),
      broadcast: (message) => pool.query("SELECT pg_notify($1, $2)", [CHANNEL, message]),
      async listen(listener) {
        const listening = await listenOnPostgres(config, listener, onError);
        cleanup.defer(() => listening.stop());
      },
      ping: () => pool.query("SELECT 1"),
      risks: async () => [],
      close: () => cleanup.run(),
    };
  });
}

/** On a connection with no limit to a query, because it may wait for another process that is doing the same. */
async function createQueueTables(url: string): Promise<void> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: STORE_DEADLINE_MS });
  // A lost connection also fails the query in flight, which is where it is reported.
  client.on("error", () => {});
  try {
    await client.connect();
    await runMigrations(client, DEFAULT_SCHEMA);
  } catch (cause) {
    throw new Failure({
      kind: "transport",
      code: "MIGRATION_FAILED",
      message: `The queues' tables could not be made in Postgres: ${messageOf(cause)}.`,
      suggestion:
        "Use Postgres 14 or later, as a user who may create a schema in the database, or set REDIS_URL.",
      cause,
    });
  } finally {
    await client.end();
  }
}

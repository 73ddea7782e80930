import { createPostgresBackend, DEFAULT_SCHEMA, runMigrations, withBackend } from "bullmq";
import pg from "pg";
import { RateLimiterPostgres } from "rate-limiter-flexible";
import { openAll, repeat } from "../../lifecycle/index.ts";
import { type Backend, STORE_DEADLINE_MS } from "../backend.ts";
import { CHANNEL, listenOnPostgres } from "./listen.ts";
import { deleteExpiredRows, postgresCache, postgresLeases } from "./tables.ts";

const SWEEP_INTERVAL_MS = 5 * 60_000;

export function openPostgresBackend(url: string, onError: (error: unknown) => void): Promise<Backend> {
  const { Queue, Worker } = withBackend(createPostgresBackend);
  const config = { connectionString: url, connectionTimeoutMillis: STORE_DEADLINE_MS, keepAlive: true };

  return openAll<Backend>(async (cleanup) => {
    // Leases, counters and cached values may be lost in a crash, so their writes needn't wait for the disk.
    const pool = new pg.Pool({ ...config, max: 5, options: "-c synchronous_commit=off" }).on(
      "error",
      onError,
    );
    cleanup.defer(() => pool.end());
    const client = await pool.connect();
    await runMigrations(client, DEFAULT_SCHEMA).finally(() => client.release(true));
    const sweeper = repeat(SWEEP_INTERVAL_MS, () => deleteExpiredRows(pool), onError);
    cleanup.defer(() => sweeper.stop());

    return {
      name: "postgres",
      createQueue: (name) => new Queue<unknown, void>(name, { connection: { ...config, max: 3 } }),
      createWorker: (name, process, options) =>
        new Worker(name, process, { ...options, connection: { ...config, max: 3 } }),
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

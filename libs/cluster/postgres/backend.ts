import { createPostgresBackend, DEFAULT_SCHEMA, runMigrations, withBackend } from "bullmq";
import pg from "pg";
import { RateLimiterPostgres } from "rate-limiter-flexible";
import { Failure, messageOf } from "../../base/failure.ts";
import { openAll, repeat } from "../../base/lifecycle.ts";
import { enterSchema, poolingOf, schemaOf, withConnection, withParameters } from "../../store/index.ts";
import { type Backend, STORE_DEADLINE_MS } from "../backend.ts";
import { listenOnPostgres } from "./listen.ts";
import { deleteExpiredRows, postgresCache, postgresLeases } from "./tables.ts";

const CHANNEL = "guildbrief_events";
const MAX_NAME_LENGTH = 63;
const SWEEP_INTERVAL_MS = 5 * 60_000;
/** Long enough to list every schedule of a large bot. */
const QUEUE_QUERY_MS = 15_000;
/** Behind a pooler a connection is cheap to make, and an idle one keeps another process waiting. */
const POOLED_IDLE_MS = 250;

export async function openPostgresBackend(url: string, onError: (error: unknown) => void): Promise<Backend> {
  const pooling = await poolingOf(url);
  if (pooling === "transaction") throw needsSessions();

  const schema = schemaOf(url);
  const queueSchema = nameFor(DEFAULT_SCHEMA, schema);
  const channel = nameFor(CHANNEL, schema);
  // After a failover a connection may stay open and silent. A pool drops one whose query timed out.
  const config = {
    connectionString: url,
    connectionTimeoutMillis: STORE_DEADLINE_MS,
    query_timeout: STORE_DEADLINE_MS,
    ...(pooling === "session" && { idleTimeoutMillis: POOLED_IDLE_MS }),
  };
  const connection = {
    ...config,
    // BullMQ asks for its schema in `options`, which PgBouncer refuses. The address's own, even if empty, win.
    connectionString: withParameters(url, { options: new URL(url).searchParams.get("options") ?? "" }),
    schema: queueSchema,
    onConnect: (client: pg.ClientBase) => enterSchema(client, queueSchema),
    query_timeout: QUEUE_QUERY_MS,
  };

  return openAll<Backend>(async (cleanup) => {
    await createQueueTables(url, queueSchema);
    const queuePool = new pg.Pool({ ...connection, max: 6 }).on("error", onError);
    cleanup.defer(() => queuePool.end());
    const { Queue, Worker } = withBackend(sharing(queuePool));
    const pool = new pg.Pool({
      ...config,
      max: 5,
      // oxlint-disable-next-line typescript/no-misused-promises -- pg awaits it, whatever its types say
      async onConnect(client) {
        await enterSchema(client, schema);
        // Leases, counters and cached values may be lost in a crash, so their writes needn't wait for the disk.
        await client.query("SET synchronous_commit = off");
      },
    });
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
      broadcast: (message) => pool.query("SELECT pg_notify($1, $2)", [channel, message]),
      async listen(listener) {
        const listening = await listenOnPostgres(config, channel, listener, onError);
        cleanup.defer(() => listening.stop());
      },
      explain,
      risks: async () => [],
      close: () => cleanup.run(),
    };
  });
}

/**
 * BullMQ gives each queue and worker a pool, and each connection costs Postgres 3 MB. It takes a pool of ours only in
 * its default schema, so its own are left empty and lend from `pool`. A worker still has a connection to listen on.
 */
function sharing(pool: pg.Pool): typeof createPostgresBackend {
  return (...options) => {
    const backend = createPostgresBackend(...options);
    Object.assign(backend.connection.pool, {
      connect: pool.connect.bind(pool),
      query: pool.query.bind(pool),
    });
    return backend;
  };
}

/** Bots in different schemas of one database share neither jobs nor events. */
function nameFor(base: string, schema = "public"): string {
  return schema === "public" ? base : `${base}_${schema.replaceAll(/\W/g, "_")}`.slice(0, MAX_NAME_LENGTH);
}

function needsSessions(): Failure {
  return new Failure({
    kind: "input",
    code: "POOLER_UNSUPPORTED",
    message:
      "DATABASE_URL names a pooler in transaction mode, such as PgBouncer, which doesn't pass on the LISTEN that queues in Postgres need.",
    suggestion: "Set REDIS_URL, or set the pooler's pool_mode to session, or connect to Postgres directly.",
  });
}

function explain(cause: unknown): Failure {
  return new Failure({
    kind: "transport",
    code: "QUEUES_UNUSABLE",
    message: `The queues in Postgres can't be used: ${messageOf(cause)}.`,
    suggestion:
      "Point DATABASE_URL at the primary, as the user who owns the tables, and check that it has connections to spare.",
    cause,
  });
}

/** On a connection with no limit to a query, because it may wait for another process that is doing the same. */
async function createQueueTables(url: string, schema: string): Promise<void> {
  try {
    await withConnection(url, (client) => runMigrations(client, schema));
  } catch (cause) {
    throw new Failure({
      kind: "transport",
      code: "MIGRATION_FAILED",
      message: `The queues' tables could not be made in Postgres: ${messageOf(cause)}.`,
      suggestion:
        "Use Postgres 14 or later, as a user who may create a schema in the database, or set REDIS_URL.",
      cause,
    });
  }
}

import { Queue, Worker } from "bullmq";
import { Redis, type RedisOptions } from "ioredis";
import { RateLimiterRedis } from "rate-limiter-flexible";
import { REDIS_CA_FILE } from "../../config/index.ts";
import { readCaFile } from "../../store/index.ts";
import { type Backend, STORE_DEADLINE_MS } from "../backend.ts";
import { connect, explain } from "./connect.ts";
import { redisLeases } from "./leases.ts";
import { adoptUntaggedJobs } from "./untagged-jobs.ts";

const PREFIX = "guildbrief";
/**
 * In cluster mode the keys of one script must share a slot, which the braces see to. Elsewhere the plain prefix
 * stays, so that processes of different releases share their queues.
 */
const TAGGED_PREFIX = `${PREFIX}:{queues}`;
/** Longer than the ten seconds for which a BullMQ worker may block on an empty queue. */
const SILENCE_MS = 15_000;

export async function openRedisBackend(
  url: string,
  onError: (error: unknown) => void,
  { silenceMs = SILENCE_MS, caFile }: { silenceMs?: number; caFile?: string } = {},
): Promise<Backend> {
  const tls = caFile ? { tls: { ca: readCaFile(REDIS_CA_FILE, caFile) } } : {};
  const clients: Redis[] = [];
  let pinging: NodeJS.Timeout | undefined;

  function createClient(options: RedisOptions): Redis {
    const retryStrategy = (tries: number) => Math.min(tries * 100, 1000);
    // After a failover a connection may stay open and silent. ioredis replaces one that leaves a command unanswered.
    const client = new Redis(url, {
      lazyConnect: true,
      retryStrategy,
      socketTimeout: silenceMs,
      ...tls,
      ...options,
    });
    clients.push(client);
    return client;
  }

  // Whoever uses this client has a person waiting, so it fails at once. Workers wait for Redis to return.
  const redis = createClient({
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    commandTimeout: STORE_DEADLINE_MS,
    enableAutoPipelining: true,
  });
  const { isCluster } = await connect(redis);
  const prefix = isCluster ? TAGGED_PREFIX : PREFIX;
  redis.on("error", onError).setMaxListeners(0);
  const workers = createClient({ maxRetriesPerRequest: null, enableAutoPipelining: true })
    .on("error", onError)
    .setMaxListeners(0);
  // Channels are shared by all of a server's databases.
  const channel = `${PREFIX}:events:${redis.options.db ?? 0}`;

  return {
    name: "redis",
    adoptJobs: isCluster ? (name) => adoptUntaggedJobs(redis, name, PREFIX, prefix) : undefined,
    createQueue: (name) => new Queue(name, { connection: redis, prefix }),
    createWorker: (name, process, options) =>
      new Worker(name, process, { ...options, connection: workers, prefix }),
    createCounter: (options) => new RateLimiterRedis({ ...options, storeClient: redis }),
    leases: redisLeases(redis, `${PREFIX}:lock:`),
    cache: {
      get: async (key) => (await redis.getBuffer(`${PREFIX}:cache:${key}`)) ?? undefined,
      async set(key, value, ttlMs) {
        await redis.set(`${PREFIX}:cache:${key}`, value, "PX", Math.ceil(ttlMs));
      },
      async delete(key) {
        await redis.del(`${PREFIX}:cache:${key}`);
      },
    },
    broadcast: (message) => redis.publish(channel, message),
    async listen(listener) {
      const subscriber = createClient({ autoResubscribe: false, maxRetriesPerRequest: null }).on(
        "error",
        onError,
      );
      subscriber.on("message", (_, message) => listener.onMessage(message));
      await subscriber.subscribe(channel).catch((error: unknown) => Promise.reject(explain(redis, error)));
      subscriber.on(
        "ready",
        () => void subscriber.subscribe(channel).then(() => listener.onReconnect(), onError),
      );
      // A connection that only listens sends no command that could go unanswered. `repeat` won't do here:
      // stopping it waits for the last ping, which in an outage waits for Redis.
      pinging = setInterval(() => {
        if (subscriber.status === "ready") subscriber.ping().catch(onError);
      }, silenceMs / 2);
    },
    explain: (error) => explain(redis, error),
    risks: async () => risksIn(await redis.info()),
    async close() {
      clearInterval(pinging);
      for (const client of clients) client.disconnect();
    },
  };
}

/** Read from INFO, because hosted servers turn CONFIG off. */
function risksIn(info: string): string[] {
  const risks = [];
  if (/^maxmemory_policy:(?!noeviction)/m.test(info)) {
    risks.push("Redis may evict queued jobs when it is full. Set its maxmemory-policy to noeviction.");
  }
  if (/^aof_enabled:0/m.test(info)) {
    risks.push("Redis would forget recent jobs in a crash. Set its appendonly to yes.");
  }
  return risks;
}

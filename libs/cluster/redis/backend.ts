import { Queue, Worker } from "bullmq";
import { Redis, type RedisOptions } from "ioredis";
import { RateLimiterRedis } from "rate-limiter-flexible";
import { Failure, messageOf } from "../../base/failure.ts";
import { type Backend, STORE_DEADLINE_MS } from "../backend.ts";
import { redisLeases } from "./leases.ts";

const PREFIX = "guildbrief";
/** Longer than the ten seconds for which a BullMQ worker may block on an empty queue. */
const SILENCE_MS = 15_000;

export async function openRedisBackend(
  url: string,
  onError: (error: unknown) => void,
  { silenceMs = SILENCE_MS } = {},
): Promise<Backend> {
  const clients: Redis[] = [];
  let pinging: NodeJS.Timeout | undefined;

  function createClient(options: RedisOptions): Redis {
    const retryStrategy = (tries: number) => Math.min(tries * 100, 1000);
    // After a failover a connection may stay open and silent. ioredis replaces one that leaves a command unanswered.
    const client = new Redis(url, { lazyConnect: true, retryStrategy, socketTimeout: silenceMs, ...options });
    clients.push(client);
    return client;
  }

  // Whoever uses this client has a person waiting, so it fails at once. Workers wait for Redis to return.
  const redis = createClient({
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    commandTimeout: STORE_DEADLINE_MS,
  });
  await connect(redis);
  redis.on("error", onError).setMaxListeners(0);
  const workers = createClient({ maxRetriesPerRequest: null }).on("error", onError).setMaxListeners(0);
  // Channels are shared by all of a server's databases.
  const channel = `${PREFIX}:events:${redis.options.db ?? 0}`;

  return {
    name: "redis",
    createQueue: (name) => new Queue(name, { connection: redis, prefix: PREFIX }),
    createWorker: (name, process, options) =>
      new Worker(name, process, { ...options, connection: workers, prefix: PREFIX }),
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
      await subscriber.subscribe(channel);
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
    ping: () => redis.ping(),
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

async function connect(redis: Redis): Promise<void> {
  // `connect` rejects with "Connection is closed"; the reason comes as an event.
  let reason: unknown;
  const remember = (error: Error) => (reason ??= error);
  redis.on("error", remember);
  try {
    await redis.connect();
    redis.off("error", remember);
  } catch (cause) {
    redis.disconnect();
    throw new Failure({
      kind: "transport",
      code: "REDIS_UNREACHABLE",
      message: `Redis at ${redis.options.host}:${redis.options.port} can't be used: ${messageOf(reason ?? cause).replace(/\.$/, "")}.`,
      suggestion:
        "Check that it is running and that REDIS_URL is right, or unset it to keep the queues in Postgres.",
      cause,
    });
  }
}

import type { Redis } from "ioredis";
import { Failure, messageOf } from "../../base/failure.ts";
import { REDIS_CA_FILE } from "../../config/index.ts";
import { certificateRemedy } from "../../store/index.ts";

/** So many keys fall on every node of a cluster. */
const PROBE_KEYS = Array.from({ length: 32 }, (_, index) => `guildbrief:probe:${index}`);

const REFUSALS = [
  {
    reply: /NOPERM|\bACL\b|user executing the script/,
    code: "REDIS_FORBIDDEN",
    suggestion: `Its ACL must let this user run scripts and use the bot's keys and channels: ACL SETUSER NAME "~guildbrief:*" "&guildbrief:*" +@all -@dangerous +info`,
  },
  {
    reply: /DB index|SELECT is not allowed/,
    code: "INVALID_SETTING",
    suggestion: "End REDIS_URL with the number of a database that this server has, such as /0.",
  },
  {
    reply: /^(MOVED|CLUSTERDOWN)/,
    code: "REDIS_UNREACHABLE",
    suggestion: "In cluster mode, REDIS_URL must be one address that serves every slot.",
  },
  {
    reply: /\bOOM\b/,
    code: "REDIS_FULL",
    suggestion: "Raise its maxmemory.",
  },
  {
    reply: /READONLY/,
    code: "REDIS_READ_ONLY",
    suggestion: "Point REDIS_URL at the primary.",
  },
];

/** Connects, and finds out whether the server is in cluster mode. Refuses one that can't run BullMQ's scripts. */
export async function connect(redis: Redis): Promise<{ isCluster: boolean }> {
  // `connect` rejects with "Connection is closed"; the reason comes as an event.
  let reason: unknown;
  const remember = (error: Error) => (reason ??= error);
  redis.on("error", remember);
  try {
    await redis.connect();
    // When its own SELECT is refused, ioredis goes on in database 0.
    if (redis.options.db) await redis.select(redis.options.db);
    const isCluster = await refusesCrossSlot(redis);
    if (isCluster) await Promise.all(PROBE_KEYS.map((key) => redis.exists(key)));
    redis.off("error", remember);
    return { isCluster };
  } catch (cause) {
    redis.disconnect();
    throw explain(redis, reason ?? cause);
  }
}

/** Tried out, because a hosted cluster behind a proxy may not own to it in INFO. */
async function refusesCrossSlot(redis: Redis): Promise<boolean> {
  try {
    await redis.eval("return 1", 2, ...PROBE_KEYS.slice(0, 2));
    return false;
  } catch (error) {
    if (/CROSSSLOT|same slot/.test(messageOf(error))) return true;
    throw error;
  }
}

export function explain({ options: { host, port } }: Redis, cause: unknown): Failure {
  const reason = messageOf(cause).replace(/\.$/, "");
  const refusal = REFUSALS.find(({ reply }) => reply.test(reason));
  return new Failure({
    kind: refusal?.code === "INVALID_SETTING" ? "input" : "transport",
    code: refusal?.code ?? "REDIS_UNREACHABLE",
    message: `Redis at ${host}:${port} can't be used: ${reason}.`,
    suggestion:
      refusal?.suggestion ??
      certificateRemedy(cause, REDIS_CA_FILE) ??
      "Check that it is running and that REDIS_URL is right, or unset it to keep the queues in Postgres.",
    cause,
  });
}

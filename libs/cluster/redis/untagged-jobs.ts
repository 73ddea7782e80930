import { Job, Queue } from "bullmq";
import type { Redis } from "ioredis";

const LISTS = ["active", "wait", "paused"];
const SORTED_SETS = ["prioritized", "delayed"];

/**
 * Moves a queue's unfinished jobs from keys with no hash tag, where they were left when their Redis was turned
 * into a cluster. No script can reach them there, so each command touches one key. Safe to run twice at once.
 */
export async function adoptUntaggedJobs(redis: Redis, name: string, from: string, to: string): Promise<void> {
  const keyOf = (part: string) => `${from}:${name}:${part}`;
  const ids = await Promise.all([
    ...LISTS.map((list) => redis.lrange(keyOf(list), 0, -1)),
    ...SORTED_SETS.map((set) => redis.zrange(keyOf(set), "0", "-1")),
  ]);
  if (ids.flat().length === 0) return;

  // Its failures also reject the call that met them.
  const queue = new Queue(name, { connection: redis, prefix: to }).on("error", () => {});
  try {
    for (const id of ids.flat()) {
      const { data, opts = "{}", rjk: schedule } = await redis.hgetall(keyOf(id));
      // Schedules are rebuilt from Postgres.
      if (data && !schedule) {
        // BullMQ keeps whole numbers for the ids that it makes itself.
        const jobId = /^\d+$/.test(id) ? `untagged-${id}` : id;
        await queue.add(name, JSON.parse(data), { ...Job.optsFromJSON(opts), jobId });
      }
      await redis.del(keyOf(id));
    }
    for (const part of [...LISTS, ...SORTED_SETS]) await redis.del(keyOf(part));
  } finally {
    await queue.close();
  }
}

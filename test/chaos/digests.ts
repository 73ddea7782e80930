import { digestQueue } from "../../libs/bot/digests/index.ts";
import { until } from "../support/until.ts";
import type { Scene } from "./scene.ts";

const DUE_AT_ONCE = 3;
const minutesAgo = (minutes: number) => new Date(Date.now() - minutes * 60_000);

/** Makes some digests due, and gives each two jobs, as a wipe or a worker that is thought dead can. */
export async function makeDigestsDue({ observer: { db, cluster }, guilds, digestChannels }: Scene) {
  const channels = digestChannels.slice(0, DUE_AT_ONCE);
  const postsBefore = channels.map(({ posts }) => posts.length);
  const due = await db.digest.updateManyAndReturn({
    where: { guildId: { in: guilds.slice(0, DUE_AT_ONCE).map(({ id }) => id) } },
    data: { coveredUntil: minutesAgo(10), nextRunAt: minutesAgo(1), wakeAt: minutesAgo(1) },
  });
  for (const { id } of due.flatMap((digest) => [digest, digest]))
    await cluster.queue(digestQueue).add({ digestId: id });

  /** Resolves, once they have run, to how often each was posted. */
  return async function countPosts(timeoutMs: number): Promise<number[]> {
    const where = { nextRunAt: { lt: new Date() } };
    // In place of waiting the two minutes after which a digest whose job was lost is queued again.
    await db.digest.updateMany({ where, data: { wakeAt: minutesAgo(1) } });
    const running = () => cluster.inspect(digestQueue.name).getJobCountByTypes("active");
    await until(async () => (await db.digest.count({ where })) + (await running()) === 0, timeoutMs);
    return channels.map(({ posts }, index) => posts.length - postsBefore[index]!);
  };
}

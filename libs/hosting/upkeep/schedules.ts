import { PRIORITY, refreshQueue, requestRefresh } from "../jobs.ts";
import type { Refresher } from "../refresh/refresher.ts";
import { ON_GITHUB } from "../sources.ts";
import { dropUnusedSources } from "./prune.ts";

/** Forty refreshes an hour, which leaves a third of GitHub's anonymous limit for downloads and commands. */
const ANONYMOUS_SPACING_MS = 90_000;

/** How often the operator's sources are refreshed. Without a credential, that slows as they grow in number. */
async function sharedIntervalMs({ services, timing, isAnonymous }: Refresher): Promise<number> {
  if (!isAnonymous) return timing.intervalMs;
  const sources = await services.db.promptSource.count({ where: { reader: null, ...ON_GITHUB } });
  return timing.intervalMs * Math.max(1, Math.ceil((sources * ANONYMOUS_SPACING_MS) / timing.intervalMs));
}

/** The id holds the interval, so a schedule with an outdated one is replaced like any that is unwanted. */
const scheduleIdOf = (sourceId: string, everyMs: number) => `${sourceId}-${everyMs}`;

function addSchedule({ services }: Refresher, sourceId: string, everyMs: number) {
  // The id is a hash, so this spreads sources evenly over the interval, and the same way every time.
  const offsetMs = Number.parseInt(sourceId.slice(0, 10), 16) % everyMs;
  return services.cluster
    .queue(refreshQueue)
    .schedule(
      scheduleIdOf(sourceId, everyMs),
      { everyMs, offsetMs },
      { kind: "check", sourceId, cause: "schedule" },
      { priority: PRIORITY.background },
    );
}

export async function scheduleSource(refresher: Refresher, sourceId: string, reader: string | null) {
  await addSchedule(
    refresher,
    sourceId,
    reader ? refresher.timing.intervalMs : await sharedIntervalMs(refresher),
  );
}

/** Makes the schedules match the sources in Postgres, which is also how they return after Redis is wiped. */
export async function reconcileSchedules(refresher: Refresher, stopping: AbortSignal): Promise<void> {
  const { db, cluster, log } = refresher.services;
  const queue = cluster.queue(refreshQueue);
  await dropUnusedSources(db);
  // Listed first, so that the schedule of a source that is connected meanwhile isn't taken for a stray.
  const unwanted = new Set(await queue.scheduleIds());
  const sources = await db.promptSource.findMany({ where: ON_GITHUB, select: { id: true, reader: true } });
  const sharedMs = await sharedIntervalMs(refresher);

  let added = 0;
  for (const { id, reader } of sources) {
    if (stopping.aborted) return;
    const everyMs = reader ? refresher.timing.intervalMs : sharedMs;
    if (unwanted.delete(scheduleIdOf(id, everyMs))) continue;
    await addSchedule(refresher, id, everyMs);
    added++;
  }
  for (const id of unwanted) if (!stopping.aborted) await queue.unschedule(id);

  if (added > 0) log.info({ added, removed: unwanted.size }, "rebuilt the schedules of sources");
  if (added > 0 && sharedMs > refresher.timing.intervalMs) {
    log.warn(
      { minutes: sharedMs / 60_000 },
      "checks are slowed to fit GitHub's anonymous limit: set GITHUB_TOKEN",
    );
  }
}

/** Sources that met an outage or a rate limit are tried again ahead of their schedule. */
export async function requestRetries({ services: { db, cluster } }: Refresher, stopping: AbortSignal) {
  const due = await db.promptSource.findMany({
    where: { retryAt: { lte: new Date() } },
    select: { id: true },
  });
  for (const { id } of due) {
    if (stopping.aborted) return;
    await requestRefresh(cluster, { sourceId: id, cause: "retry" });
    await db.promptSource.updateMany({
      where: { id, retryAt: { lte: new Date() } },
      data: { retryAt: null },
    });
  }
}

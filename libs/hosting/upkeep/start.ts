import { repeat, type Repeating } from "../../base/lifecycle.ts";
import { requestVerdicts } from "../gate/attempts.ts";
import type { Refresher } from "../refresh/refresher.ts";
import { ON_GITHUB } from "../sources.ts";
import { prune } from "./prune.ts";
import { reconcileSchedules, requestRetries } from "./schedules.ts";

const PRUNE_MS = 10 * 60_000;

export interface UpkeepOptions {
  /** How often schedules, retries and notices are attended to. */
  upkeepMs?: number;
}

/** These run on timers and read Postgres, so that they need nothing which a wiped Redis would have lost. */
export function startUpkeep(
  refresher: Refresher,
  sendNotices: (stopping: AbortSignal) => Promise<void>,
  options: UpkeepOptions = {},
): Repeating {
  const { upkeepMs = 20_000 } = options;
  const { services } = refresher;
  const stopping = new AbortController();

  const every = (ms: number, task: string, work: () => Promise<unknown>) =>
    repeat(ms, work, (err) => services.log.warn({ err, task }, "upkeep failed, and will be tried again"));
  const byOneWorker = (ms: number, task: string, work: () => Promise<void>) =>
    every(ms, task, () => services.cluster.locks.withLock(`upkeep-${task}`, { waitMs: 0 }, work));

  const tasks = [
    byOneWorker(upkeepMs, "schedules", () => reconcileSchedules(refresher, stopping.signal)),
    byOneWorker(upkeepMs, "retries", () => requestRetries(refresher, stopping.signal)),
    byOneWorker(upkeepMs, "verdicts", () => requestVerdicts(services)),
    byOneWorker(upkeepMs, "notices", () => sendNotices(stopping.signal)),
    byOneWorker(PRUNE_MS, "prune", () => prune(services)),
    every(upkeepMs, "figures", () => measure(refresher)),
  ];
  return {
    async stop() {
      stopping.abort();
      await Promise.all(tasks.map((task) => task.stop()));
    },
  };
}

async function measure({ services: { db }, metrics }: Refresher): Promise<void> {
  metrics.configs.set(await db.subscription.count({ where: ON_GITHUB }));
  const { _sum: sum } = await db.promptSnapshot.aggregate({ _sum: { size: true } });
  metrics.cacheSize.set({ tier: "db" }, sum.size ?? 0);
}

import { z } from "zod";
import { defineQueue, type JobHandler, Postpone } from "../../cluster/index.ts";
import {
  AllowanceSpent,
  postponeVerdict,
  type Refresher,
  type VerdictKey,
  verdictKey,
  withHeldCommit,
} from "../../hosting/index.ts";
import { saveEvals } from "./sealed-files.ts";

export const evalQueue = defineQueue({
  name: "eval",
  payload: z.object({ key: verdictKey, cacheKey: z.string() }),
  retry: { attempts: 3, delayMs: 1000 },
  title: ({ key }) => `run evals for ${key.guildId}`,
});

export function fetchEvalsHandler(refresher: Refresher): JobHandler<VerdictKey> {
  const { services } = refresher;
  const { cluster, db } = services;

  return async ({ payload: key }) => {
    const log = services.log.child({ guildId: key.guildId, commit: key.commit });
    const fetched = await withHeldCommit(refresher, key, log, async ({ id, read }) => {
      const cacheKey = `evals:${id}`;
      if (!(await cluster.cache.get(cacheKey))) await saveEvals(services, cacheKey, read);
      return { cacheKey };
    }).catch((error: unknown) => {
      throw error instanceof AllowanceSpent ? new Postpone(error.retryAfterMs) : error;
    });
    if (!fetched) return { outcome: "superseded" };
    if ("error" in fetched) {
      await postponeVerdict(db, key, { cause: "github", message: "Its evals can't be read from GitHub." });
      return { outcome: "postponed" };
    }
    await cluster
      .queue(evalQueue)
      .add({ key, ...fetched }, { deduplication: { id: Object.values(key).join("-") } });
    return { outcome: "fetched" };
  };
}

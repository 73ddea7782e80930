import type { Running, Services } from "../../../cluster/runtime/index.ts";
import type { Pipeline } from "../../pipeline.ts";
import { claimDue, clockOf, digestQueue, type SchedulerOptions, startScheduler } from "../index.ts";
import { createDigestRunner } from "./run.ts";

export function startDigests(
  services: Services,
  pipeline: Pipeline,
  options: SchedulerOptions = {},
): Running {
  const runDigest = createDigestRunner(services, pipeline, clockOf(options));
  return startScheduler(services, options, {
    queue: digestQueue,
    keyOf: ({ digestId }) => digestId,
    claimDue: async (now, againAt) =>
      (await claimDue(services.db, now, againAt)).map(({ id, guildId }) => ({ digestId: id, guildId })),
    run: ({ digestId }, attempt) => runDigest(digestId, attempt),
  });
}

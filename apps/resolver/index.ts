import { createDiscord } from "../../libs/discord/index.ts";
import { openHosting } from "../../libs/hosting/index.ts";
import { openAll, repeat } from "../../libs/lifecycle/index.ts";
import { databaseLedger, openModels } from "../../libs/models/index.ts";
import { eraseQueue, summarizeQueue, summaryStore, watchOptOuts } from "../../libs/requests/index.ts";
import type { Running, Services } from "../../libs/runtime/index.ts";
import { startDigests } from "./digests/index.ts";
import { eraseHandler } from "./erase.ts";
import { createPipeline } from "./pipeline.ts";
import { requestHandler } from "./requests/handler.ts";

const EXPIRY_SWEEP_MS = 10 * 60_000;

export interface ResolverOptions {
  /** The least time between two progress edits. */
  progressMs?: number;
  digests?: Parameters<typeof startDigests>[2];
}

export function startResolver(services: Services, options: ResolverOptions = {}): Promise<Running> {
  const { settings, cluster, db, metrics, log } = services;

  return openAll(async (cleanup) => {
    const hosting = await openHosting(services);
    cleanup.defer(() => hosting.close());
    const models = openModels({
      settings: settings.models,
      cluster,
      ledger: databaseLedger(db),
      metrics,
      log,
    });
    cleanup.defer(() => models.close());
    const optOuts = await watchOptOuts(services);
    cleanup.defer(() => optOuts.close());

    const discord = createDiscord(services);
    const pipeline = createPipeline(services, { discord, hosting, models, optOuts });
    const summaries = summaryStore(services);
    const { concurrency } = settings.requests;

    const workers = [
      startDigests(services, pipeline, options.digests),
      cluster.consume(summarizeQueue, { concurrency }, requestHandler(services, pipeline, options)),
      cluster.consume(eraseQueue, { concurrency: 1 }, eraseHandler(services, discord)),
      repeat(
        EXPIRY_SWEEP_MS,
        () => summaries.deleteExpired(),
        (err) => log.warn({ err }, "could not delete expired summaries"),
      ),
    ];
    // Together, so that none takes new work while another drains.
    cleanup.defer(() => Promise.all(workers.map((worker) => worker.stop())));

    return {
      stop: () => cleanup.run(),
      readiness: () => Promise.resolve({ models: models.readiness() }),
    };
  });
}

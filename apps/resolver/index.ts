import { openAll, repeat } from "../../libs/base/lifecycle.ts";
import { watchAccess } from "../../libs/bot/access/index.ts";
import { deleteExpiredSessions, serveDashboard } from "../../libs/bot/dashboard/index.ts";
import type { SchedulerOptions } from "../../libs/bot/digests/index.ts";
import {
  createPipeline,
  requestHandler,
  runEvalsHandler,
  startCatchups,
  startDigests,
} from "../../libs/bot/index.ts";
import { evalQueue } from "../../libs/bot/gate/index.ts";
import {
  eraseHandler,
  eraseQueue,
  recoverErasures,
  watchOptOuts,
  watchReadingSettings,
} from "../../libs/bot/privacy/index.ts";
import { MEMBER_REQUESTS, trackRequests } from "../../libs/bot/requests/index.ts";
import { summaryStore } from "../../libs/bot/storage/index.ts";
import type { Running, Services } from "../../libs/cluster/runtime/index.ts";
import { createDiscord } from "../../libs/discord/index.ts";
import { openHosting } from "../../libs/hosting/index.ts";
import { databaseLedger, openModels } from "../../libs/models/index.ts";

const EXPIRY_SWEEP_MS = 10 * 60_000;

export interface ResolverOptions {
  /** The least time between two progress edits. */
  progressMs?: number;
  /** For scheduled catch-ups too. */
  digests?: SchedulerOptions;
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
    const guildSettings = await watchReadingSettings(services);
    cleanup.defer(() => guildSettings.close());

    const discord = createDiscord(services);
    // Asked now, so that the first summary needn't. If this fails, that one asks again.
    discord.botId().catch(() => {});
    const access = await watchAccess(cluster, discord);
    cleanup.defer(access.close);
    const pipeline = createPipeline(services, { discord, access, hosting, models, optOuts, guildSettings });
    const summaries = summaryStore(services);
    const { concurrency } = settings.requests;
    const handle = requestHandler(services, pipeline, options);

    const stopping = new AbortController();
    const runEvals = runEvalsHandler(services, { hosting, models, stopping: stopping.signal });
    const workers = [
      startDigests(services, pipeline, options.digests),
      startCatchups(services, pipeline, options.digests),
      ...MEMBER_REQUESTS.map((kind) => {
        const tracker = trackRequests(services, kind);
        cleanup.defer(() => tracker.stop());
        return cluster.consume(kind.queue, { concurrency }, (job) => handle(job, tracker));
      }),
      serveDashboard(services, pipeline),
      cluster.consume(evalQueue, { concurrency: 2 }, runEvals),
      cluster.consume(eraseQueue, { concurrency: 1 }, eraseHandler(services, discord)),
      recoverErasures(services),
      repeat(
        EXPIRY_SWEEP_MS,
        () => Promise.all([summaries.deleteExpired(), deleteExpiredSessions(db)]),
        (err) => log.warn({ err }, "could not delete expired summaries and sessions"),
      ),
    ];
    // Together, so that none takes new work while another drains.
    cleanup.defer(() => Promise.all(workers.map((worker) => worker.stop())));
    // Evals may take minutes, and nobody is waiting on them.
    cleanup.defer(() => stopping.abort());

    return {
      stop: () => cleanup.run(),
      readiness: () => Promise.resolve({ models: models.readiness() }),
    };
  });
}

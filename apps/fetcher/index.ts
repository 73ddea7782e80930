import { openAll } from "../../libs/base/lifecycle.ts";
import { answerCommand, sendNotices, trackCommands } from "../../libs/bot/admin/index.ts";
import { fetchEvalsHandler } from "../../libs/bot/gate/index.ts";
import { Postpone } from "../../libs/cluster/index.ts";
import type { Running, Services } from "../../libs/cluster/runtime/index.ts";
import { createDiscord } from "../../libs/discord/index.ts";
import {
  AllowanceSpent,
  gateQueue,
  openHosting,
  openRefresher,
  type Refresher,
  type RefreshJob,
  type RefreshOptions,
  refreshQueue,
  refreshSource,
  startUpkeep,
  type UpkeepOptions,
} from "../../libs/hosting/index.ts";

export type FetcherOptions = RefreshOptions & UpkeepOptions;

/** The only role that talks to GitHub: it keeps sources fresh, and answers the commands that need GitHub. */
export function startFetcher(services: Services, options: FetcherOptions = {}): Promise<Running> {
  return openAll(async (cleanup) => {
    const refresher = openRefresher(services, options);
    cleanup.defer(() => refresher.close());
    const hosting = await openHosting(services);
    cleanup.defer(() => hosting.close());
    const discord = createDiscord(services);
    if (refresher.isAnonymous) {
      services.log.warn(
        "GITHUB_TOKEN is not set, so GitHub allows 60 requests an hour: enough for ten repositories",
      );
    }

    const tracker = trackCommands(services);
    cleanup.defer(() => tracker.stop());
    const concurrency = refreshQueue.globalConcurrency ?? 1;
    const consumer = services.cluster.consume(refreshQueue, { concurrency }, ({ payload, ...job }) =>
      payload.kind === "check"
        ? runRefresh(refresher, payload, job.id)
        : tracker.whileAnswering(payload.correlationId, () =>
            answerCommand({ refresher, hosting, discord }, { ...job, payload }),
          ),
    );
    cleanup.defer(() => consumer.stop());
    const gate = services.cluster.consume(gateQueue, { concurrency: 2 }, fetchEvalsHandler(refresher));
    cleanup.defer(() => gate.stop());
    const upkeep = startUpkeep(refresher, (stopping) => sendNotices(services, discord, stopping), options);
    cleanup.defer(() => upkeep.stop());

    return {
      stop: () => cleanup.run(),
      // GitHub being down is reported, but restarting this process would not help, so it stays ready.
      readiness: async () => ({
        github: { ready: true, ...refresher.status(), anonymous: refresher.isAnonymous },
        promptCache: { ready: true, ...hosting.figures() },
      }),
    };
  });
}

async function runRefresh(refresher: Refresher, job: RefreshJob, correlationId: string) {
  try {
    return await refreshSource(refresher, job, refresher.services.log.child({ correlationId }));
  } catch (error) {
    throw error instanceof AllowanceSpent ? new Postpone(error.retryAfterMs) : error;
  }
}

import { DefaultRestOptions, type RESTOptions } from "discord.js";
import { messageOf } from "../base/failure.ts";
import type { Services } from "../cluster/runtime/index.ts";
import { sharedLimit } from "./shared-limit.ts";

const INTERACTION_ROUTE = /\/v\d+\/(interactions|webhooks)\//;

/** Options for a discord.js client whose requests count against the whole cluster's limit. */
export function restOptions({ settings, cluster, log }: Pick<Services, "settings" | "cluster" | "log">) {
  const perSecond = settings.requests.discordRequestsPerSecond;
  const waitForTurn = sharedLimit(cluster, perSecond);

  return {
    api: settings.discord.apiUrl,
    // discord.js would hold reply edits to its own global limit, from which Discord exempts them.
    globalRequestsPerSecond: Number.POSITIVE_INFINITY,
    async makeRequest(url, init) {
      if (INTERACTION_ROUTE.test(url)) return DefaultRestOptions.makeRequest(url, init);
      // With the store away, going on is safe enough: discord.js still obeys a 429.
      await waitForTurn().catch((error: unknown) => {
        log.warn({ reason: messageOf(error) }, "calling Discord without the shared rate limit");
      });

      // discord.js's timeout began before the wait. Under a backlog, every turn would go to a dead request.
      const timeout = new AbortController();
      const timer = setTimeout(() => timeout.abort(), DefaultRestOptions.timeout);
      const response = DefaultRestOptions.makeRequest(url, { ...init, signal: timeout.signal });
      return response.finally(() => clearTimeout(timer));
    },
  } satisfies Partial<RESTOptions>;
}

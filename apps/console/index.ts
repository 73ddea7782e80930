import Fastify from "fastify";
import { collectDefaultMetrics } from "prom-client";
import { openAll } from "../../libs/base/lifecycle.ts";
import type { OpenServices, Running } from "../../libs/cluster/runtime/index.ts";
import { healthRoutes, type ProcessState } from "./health.ts";
import { listen } from "./listen.ts";

/** Every process serves its health and metrics. The console role adds Bull Board and GitHub's webhook. */
export function startConsole(services: OpenServices, state: ProcessState) {
  const healthOnly = !state.roles.includes("console");
  return openAll<Running & { url: string }>(async (cleanup) => {
    const server = Fastify({ forceCloseConnections: true, requestTimeout: 30_000 });
    cleanup.defer(() => server.close());
    server.addHook("onError", async (request, _, err) => {
      if ((err.statusCode ?? 500) >= 500)
        services.log.error({ err, route: request.routeOptions.url }, "a request failed");
    });

    collectDefaultMetrics({ register: services.metrics });
    await server.register(healthRoutes(services, state));
    if (!healthOnly) {
      const [{ boardRoutes }, { webhookRoutes }] = await Promise.all([
        import("./board.ts"),
        import("./webhook.ts"),
      ]);
      await server.register(boardRoutes(services));
      await server.register(webhookRoutes(services));
    }

    const url = await listen(server, services.settings.operations, { anyPort: healthOnly });
    services.log.info({ url }, healthOnly ? "serving health and metrics" : "the console is listening");
    return { url, stop: () => cleanup.run() };
  });
}

export type { ProcessState };

import { collectDefaultMetrics } from "prom-client";
import { openAll } from "../../libs/base/lifecycle.ts";
import type { OpenServices, Running } from "../../libs/cluster/runtime/index.ts";
import { healthRoutes, type ProcessState } from "./health.ts";
import { listen } from "./listen.ts";

const CONSOLE_PORT = 8787;

/** Every process serves its health and metrics. The console role adds Bull Board, the webhook and the dashboard. */
export function startConsole(services: OpenServices, state: ProcessState) {
  const { log } = services;
  const { port, publicPort, publicUrl } = services.settings.operations;

  return openAll<Running & { url: string; dashboardUrl?: string }>(async (cleanup) => {
    const stop = () => cleanup.run();
    collectDefaultMetrics({ register: services.metrics });
    const health = healthRoutes(services, state);
    if (!state.roles.includes("console")) {
      // Any port will do, so that several start on one machine without being told where.
      const url = await listen(services, cleanup, { port: port ?? 0, routes: [health] });
      log.info({ url }, "serving health and metrics");
      return { url, stop };
    }

    const [{ boardRoutes }, { webhookRoutes }, { dashboardRoutes }, { announceAddress }, { openHosting }] =
      await Promise.all([
        import("./board.ts"),
        import("./webhook.ts"),
        import("./dashboard/index.ts"),
        import("../../libs/bot/dashboard/index.ts"),
        import("../../libs/hosting/index.ts"),
      ]);
    const hosting = await openHosting(services);
    cleanup.defer(() => hosting.close());
    const open = [webhookRoutes(services), dashboardRoutes(services, hosting)];
    const routes = [health, boardRoutes(services), ...open];
    const url = await listen(services, cleanup, { port: port ?? CONSOLE_PORT, routes });
    log.info({ url }, "the console is listening");

    let origin = url;
    if (publicPort !== undefined) {
      origin = await listen(services, cleanup, {
        port: publicPort,
        routes: open,
        setting: "GUILDBRIEF_PUBLIC_PORT",
      });
      log.info({ url: origin }, "serving the dashboard and the webhooks alone");
    }
    if (!publicUrl) {
      const announcing = announceAddress(services, origin);
      cleanup.defer(() => announcing.stop());
    }
    return { url, dashboardUrl: `${origin}/dashboard`, stop };
  });
}

export type { ProcessState };

import { createBullBoard } from "@bull-board/api";
import { BullMQAdapter } from "@bull-board/api/bullMQAdapter";
import { FastifyAdapter } from "@bull-board/fastify";
import type { Queue } from "bullmq";
import type { FastifyPluginAsync } from "fastify";
import type { OpenServices } from "../../libs/cluster/runtime/index.ts";
import { requirePassword } from "./password.ts";
import { queues } from "./queues.ts";

const BASE_PATH = "/queues";

export function boardRoutes({ cluster, settings }: OpenServices): FastifyPluginAsync {
  const serverAdapter = new FastifyAdapter().setBasePath(BASE_PATH);
  createBullBoard({
    serverAdapter,
    queues: queues.map(({ name }) => {
      const adapter = new BullMQAdapter(cluster.inspect(name) as Queue);
      adapter.setFormatter("data", hideSealed);
      return adapter;
    }),
    options: { uiConfig: { boardTitle: "guildbrief" } },
  });

  return async (server) => {
    server.addHook("onRequest", requirePassword(settings.operations.adminPassword));
    await server.register(serverAdapter.registerPlugin(), { prefix: BASE_PATH });
  };
}

/** Sealed values are encrypted already. They are hidden too, so that a screenshot is safe to share. */
function hideSealed(data: unknown): unknown {
  return JSON.parse(
    JSON.stringify(data ?? null, (key, value: unknown) => (key.startsWith("sealed") ? "[hidden]" : value)),
  );
}

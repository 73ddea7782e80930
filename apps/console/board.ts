import { createBullBoard } from "@bull-board/api";
import { BullMQAdapter } from "@bull-board/api/bullMQAdapter";
import { FastifyAdapter } from "@bull-board/fastify";
import type { Queue } from "bullmq";
import type { FastifyPluginAsync } from "fastify";
import type { QueueDefinition } from "../../libs/cluster/index.ts";
import type { OpenServices } from "../../libs/cluster/runtime/index.ts";
import { requirePassword } from "./password.ts";
import { queues } from "./queues.ts";

const BASE_PATH = "/queues";

export function boardRoutes({ cluster, settings }: OpenServices): FastifyPluginAsync {
  const serverAdapter = new FastifyAdapter().setBasePath(BASE_PATH);
  createBullBoard({
    serverAdapter,
    queues: queues.map((definition) => {
      const adapter = new BullMQAdapter(cluster.inspect(definition.name) as Queue);
      adapter.setFormatter("data", hideSealed);
      adapter.setFormatter("name", (job: { data: unknown }) => titleOf(definition, job.data));
      return adapter;
    }),
    options: { uiConfig: { boardTitle: "guildbrief" } },
  });

  return async (server) => {
    server.addHook("onRequest", requirePassword(settings.operations.adminPassword));
    await server.register(serverAdapter.registerPlugin(), { prefix: BASE_PATH });
  };
}

/** Made when the job is shown, so that a job that an earlier release queued has one too. */
function titleOf(definition: QueueDefinition<unknown>, data: unknown): string {
  const payload = definition.payload.safeParse(data);
  return (payload.success && definition.title?.(payload.data)) || definition.name;
}

/** Sealed values are encrypted already. They are hidden too, so that a screenshot is safe to share. */
function hideSealed(data: unknown): unknown {
  return JSON.parse(
    JSON.stringify(data ?? null, (key, value: unknown) => (key.startsWith("sealed") ? "[hidden]" : value)),
  );
}

import Fastify, { type FastifyPluginAsync } from "fastify";
import { codeOf, Failure, messageOf } from "../../libs/base/failure.ts";
import type { Cleanup } from "../../libs/base/lifecycle.ts";
import type { Services } from "../../libs/cluster/runtime/index.ts";

interface Listener {
  port: number;
  routes: FastifyPluginAsync[];
  /** The one that chooses the port. */
  setting?: string;
}

/** Serves the routes until `cleanup` runs, and resolves to their address. */
export async function listen(
  { settings, log }: Services,
  cleanup: Cleanup,
  { port, routes, setting = "GUILDBRIEF_PORT" }: Listener,
): Promise<string> {
  const { host } = settings.operations;
  const server = Fastify({ forceCloseConnections: true, requestTimeout: 30_000 });
  cleanup.defer(() => server.close());
  server.addHook("onError", async (request, _, err) => {
    const isFault = !(err instanceof Failure) && (err.statusCode ?? 500) >= 500;
    if (isFault) log.error({ err, route: request.routeOptions.url }, "a request failed");
  });
  for (const plugin of routes) await server.register(plugin);

  try {
    return await server.listen({ host, port });
  } catch (cause) {
    const reason = codeOf(cause) === "EADDRINUSE" ? "another program is using that port" : messageOf(cause);
    throw new Failure({
      kind: "input",
      code: "CANNOT_LISTEN",
      message: `The console can't listen on ${host}:${port}: ${reason}.`,
      suggestion: `Set ${setting} to a free port, and GUILDBRIEF_HOST to an address of this machine.`,
      cause,
    });
  }
}

import { once } from "node:events";
import { createServer as createHttpServer, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { toNodeHandler } from "@modelcontextprotocol/node";
import { createMcpHandler, isLegacyRequest } from "@modelcontextprotocol/server";
import { codeOf, Failure, messageOf } from "../../../libs/base/failure.ts";
import { createServer, MAX_MESSAGE_BYTES } from "../server.ts";
import type { Shelf } from "../shelf.ts";
import { errorBody } from "./error-body.ts";
import { asInUrl, checkExposure, createGuard, type Exposure, type Refusal } from "./guard.ts";
import { Sessions } from "./sessions.ts";

export { checkExposure };

const PATH = "/mcp";
const MAX_SUBSCRIPTIONS = 256;
const MAX_CONNECTIONS = 1024;
const REQUEST_TIMEOUT_MS = 30_000;

export interface HttpOptions extends Exposure {
  port: number;
}

/** Streamable HTTP, for clients of every revision at one address. */
export async function serveOverHttp(shelf: Shelf, options: HttpOptions) {
  checkExposure(options);
  const sessions = new Sessions(shelf);
  const stateless = createMcpHandler(() => createServer(shelf), {
    legacy: "reject",
    maxSubscriptions: MAX_SUBSCRIPTIONS,
  });
  shelf.onChange(() => {
    sessions.announceChange();
    stateless.notify.promptsChanged();
    stateless.notify.resourcesChanged();
  });

  const guard = createGuard(options);
  const handle = toNodeHandler(
    { fetch: async (request) => ((await isLegacyRequest(request)) ? sessions : stateless).fetch(request) },
    { maxRequestBodySize: MAX_MESSAGE_BYTES },
  );
  const server = createHttpServer({ requestTimeout: REQUEST_TIMEOUT_MS }, (request, response) => {
    const refusal = guard(request) ?? checkPath(request.url);
    if (refusal) refuse(response, refusal);
    else void handle(request, response);
  });
  server.maxConnections = MAX_CONNECTIONS;

  return {
    url: await listen(server, options),
    async close() {
      server.close();
      sessions.close();
      await stateless.close();
      server.closeAllConnections();
    },
  };
}

function checkPath(url = ""): Refusal | undefined {
  const [path] = url.split("?");
  return path === PATH || path === `${PATH}/`
    ? undefined
    : { status: 404, message: `MCP is served at ${PATH}.` };
}

function refuse(response: ServerResponse, { status, message }: Refusal): void {
  if (status === 401) response.setHeader("www-authenticate", 'Bearer realm="guildbrief"');
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(errorBody(message)));
}

async function listen(server: Server, { host, port }: HttpOptions): Promise<string> {
  try {
    await once(server.listen({ host, port }), "listening");
    return `http://${asInUrl(host)}:${(server.address() as AddressInfo).port}${PATH}`;
  } catch (cause) {
    const reason = codeOf(cause) === "EADDRINUSE" ? "another program is using that port" : messageOf(cause);
    throw new Failure({
      kind: "input",
      code: "CANNOT_LISTEN",
      message: `The MCP server can't listen on ${asInUrl(host)}:${port}: ${reason}.`,
      suggestion: "Give --port a free port, and --host an address of this machine.",
      cause,
    });
  }
}

import { randomUUID } from "node:crypto";
import { type McpServer, WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/server";
import { LRUCache } from "lru-cache";
import { announceChange, createServer } from "../server.ts";
import type { Shelf } from "../shelf.ts";
import { errorBody } from "./error-body.ts";

const MAX_SESSIONS = 256;

interface Session {
  server: McpServer;
  transport: WebStandardStreamableHTTPServerTransport;
}

/** Serves the revisions before 2026-07-28, in which only a client with a session can be told of changes. */
export class Sessions {
  readonly #shelf: Shelf;
  // Few clients end their sessions, so the one unused for longest makes room. Its client then starts another.
  readonly #open = new LRUCache<string, Session>({
    max: MAX_SESSIONS,
    disposeAfter: ({ server }) => void server.close(),
  });

  constructor(shelf: Shelf) {
    this.#shelf = shelf;
  }

  async fetch(request: Request): Promise<Response> {
    const id = request.headers.get("mcp-session-id");
    if (id === null) return this.#start(request);
    const transport = this.#open.get(id)?.transport;
    if (!transport) return Response.json(errorBody("Session not found. Start a new one."), { status: 404 });

    const response = await transport.handleRequest(request);
    if (request.method !== "GET" || !response.ok) return response;
    // A session has one stream for notifications, and a client that lost it must be able to open another at once.
    request.signal.addEventListener("abort", () => transport.closeStandaloneSSEStream());
    return withOpeningComment(response);
  }

  announceChange(): void {
    for (const { server } of this.#open.values()) announceChange(server);
  }

  close(): void {
    this.#open.clear();
  }

  /** The transport refuses anything but `initialize`, and is then not kept. */
  async #start(request: Request): Promise<Response> {
    const server = createServer(this.#shelf);
    const transport: Session["transport"] = new WebStandardStreamableHTTPServerTransport({
      sessionIdGenerator: randomUUID,
      onsessioninitialized: (id) => void this.#open.set(id, { server, transport }),
      onsessionclosed: (id) => void this.#open.delete(id),
    });
    await server.connect(transport);
    return transport.handleRequest(request);
  }
}

/** Node holds the headers back until there is a body, and the stream's first keep-alive is 15 seconds away. */
function withOpeningComment(response: Response): Response {
  const opening = new TransformStream({ start: (stream) => stream.enqueue(Buffer.from(": open\n\n")) });
  return new Response(response.body?.pipeThrough(opening), response);
}

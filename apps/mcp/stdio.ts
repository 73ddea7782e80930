import { PassThrough, type Readable, type Writable } from "node:stream";
import {
  isJSONRPCRequest,
  isJSONRPCResponse,
  type JSONRPCMessage,
  type McpServer,
  type RequestId,
} from "@modelcontextprotocol/server";
import { serveStdio, StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { Failure } from "../../libs/base/failure.ts";
import { announceChange, createServer, MAX_MESSAGE_BYTES } from "./server.ts";
import type { Shelf } from "./shelf.ts";

const LAST_ANSWERS_MS = 10_000;

interface StdioOptions {
  stdin: Readable;
  stdout: Writable;
  warn: (message: string) => void;
}

/** Serves one client. `ended` resolves when it has gone, and rejects if it sent more than can be read. */
export function serveOverStdio(shelf: Shelf, { stdin, stdout, warn }: StdioOptions) {
  let server: McpServer | undefined;
  let hasOverflowed = false;
  const transport = new FinishingTransport(stdin, stdout);
  const connection = serveStdio(() => (server = createServer(shelf)), {
    transport,
    onerror({ name, message }) {
      // The SDK gives this error no class or code, and closes the transport after it.
      if (message.includes("exceeded maximum size")) hasOverflowed = true;
      else warn(`A message was not handled: ${name === "ZodError" ? "it isn't JSON-RPC" : message}.`);
    },
  });
  shelf.onChange(() => server && announceChange(server));
  return {
    ended: transport.closed.then(() => (hasOverflowed ? Promise.reject(messageTooLarge()) : undefined)),
    close: () => connection.close(),
  };
}

const messageTooLarge = () =>
  new Failure({
    kind: "input",
    code: "INPUT_TOO_LARGE",
    message: `The client sent a message of over ${MAX_MESSAGE_BYTES / 2 ** 20} MiB, so the server stopped.`,
    suggestion: "Send less text, or give a long text to `guildbrief run`.",
  });

/** The SDK drops what is unanswered when stdin ends, and a script that pipes its requests in would get nothing. */
class FinishingTransport extends StdioServerTransport {
  readonly closed: Promise<unknown>;
  readonly #stdin: Readable;
  readonly #input: PassThrough;
  readonly #unanswered = new Set<RequestId | undefined>();

  constructor(stdin: Readable, stdout: Writable) {
    const input = new PassThrough();
    super(input, stdout, { maxBufferSize: MAX_MESSAGE_BYTES });
    this.#stdin = stdin;
    this.#input = input;
    this.closed = new Promise((resolve) => input.once("close", resolve));
  }

  override async start(): Promise<void> {
    const deliver = this.onmessage;
    this.onmessage = (message) => {
      if (isJSONRPCRequest(message) && message.method !== "subscriptions/listen")
        this.#unanswered.add(message.id);
      deliver?.(message);
    };
    await super.start();
    this.#stdin.pipe(this.#input, { end: false });
    this.#stdin.once("error", () => this.#input.destroy());
    this.#stdin.once("end", () => {
      const deadline = setTimeout(() => this.#input.destroy(), LAST_ANSWERS_MS);
      this.#input.once("close", () => clearTimeout(deadline));
      this.#endIfDone();
    });
  }

  override async send(message: JSONRPCMessage): Promise<void> {
    await super.send(message);
    if (isJSONRPCResponse(message)) this.#unanswered.delete(message.id);
    this.#endIfDone();
  }

  override async close(): Promise<void> {
    await super.close();
    this.#stdin.destroy();
    this.#input.destroy();
  }

  #endIfDone(): void {
    if (this.#stdin.readableEnded && this.#unanswered.size === 0) this.#input.end();
  }
}

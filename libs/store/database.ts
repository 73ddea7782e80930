import { Socket } from "node:net";
import { PrismaPg } from "@prisma/adapter-pg";
import type pg from "pg";
import type { Logger } from "../telemetry/index.ts";
import { enterSchema, schemaOf } from "./connection.ts";
import { PrismaClient } from "./generated/client.ts";

export type Database = PrismaClient;

/** Longer than the ten seconds after which the pool closes an idle connection, so only a busy one meets it. */
const SILENCE_MS = 30_000;

export function connectDatabase(url: string, log: Logger, { silenceMs = SILENCE_MS } = {}): Database {
  const onError = (err: Error) => log.warn({ err }, "lost a connection to Postgres");
  const schema = schemaOf(url);
  const adapter = new PrismaPg(
    {
      connectionString: url,
      max: 10,
      connectionTimeoutMillis: 10_000,
      stream: () => socketThatGivesUp(silenceMs),
      application_name: "guildbrief",
      // oxlint-disable-next-line typescript/no-misused-promises -- pg awaits it, whatever its types say
      onConnect(client) {
        queryInTurn(client);
        return enterSchema(client, schema);
      },
    },
    { schema, onPoolError: onError, onConnectionError: onError },
  );
  return new PrismaClient({
    adapter,
    errorFormat: "minimal",
    transactionOptions: { maxWait: 10_000, timeout: 30_000 },
  });
}

/** In a transaction Prisma sends a query for each relation at once, and pg has deprecated queueing them. */
function queryInTurn(client: pg.ClientBase): void {
  const query = client.query.bind(client) as (...args: unknown[]) => unknown;
  let last: Promise<unknown> = Promise.resolve();
  function inTurn(...args: unknown[]): unknown {
    // The pool's own queries come with a callback, and have the connection to themselves.
    if (typeof args.at(-1) === "function") return query(...args);
    const send = () => query(...args);
    return (last = last.then(send, send));
  }
  Object.assign(client, { query: inTurn });
}

/**
 * After a failover a connection may stay open and silent, and would hold its place in the pool. pg's
 * `query_timeout` won't do here: Prisma would return the connection to the pool with its transaction open.
 */
function socketThatGivesUp(silenceMs: number): Socket {
  const socket = new Socket();
  return socket.setTimeout(silenceMs, () => {
    socket.destroy(new Error(`Postgres gave no answer within ${silenceMs / 1000} s`));
  });
}

import pg from "pg";
import { Failure, messageOf } from "../base/failure.ts";
import type { StoreSettings } from "../config/index.ts";
import type { Logger } from "../telemetry/index.ts";
import { startEmbeddedPostgres } from "./embedded/server.ts";

/** The Postgres that the settings name: the operator's own, or else the embedded one, started if need be. */
export async function openPostgres({ databaseUrl, dataDir }: StoreSettings, log: Logger) {
  return databaseUrl ? { url: databaseUrl, close: async () => {} } : startEmbeddedPostgres(dataDir, log);
}

/** Runs `work` in one transaction on a connection of its own. If it throws, nothing is changed. */
export async function inTransaction<Value>(
  url: string,
  work: (client: pg.Client) => Promise<Value>,
): Promise<Value> {
  const client = await connect(url);
  try {
    await client.query("BEGIN");
    const value = await work(client);
    await client.query("COMMIT");
    return value;
  } finally {
    await client.end();
  }
}

async function connect(url: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  // A lost connection also fails the query in flight, which is where it is reported.
  client.on("error", () => {});
  try {
    await client.connect();
    return client;
  } catch (cause) {
    throw new Failure({
      kind: "transport",
      code: "DATABASE_UNREACHABLE",
      message: `Postgres at ${client.host}:${client.port} can't be used: ${messageOf(cause)}.`,
      suggestion:
        "Check that it is running and that DATABASE_URL is right, or unset it to use embedded Postgres.",
      cause,
    });
  }
}

import pg from "pg";
import { repeat, type Repeating } from "../../base/lifecycle.ts";
import type { Listener } from "../backend.ts";

const CHECK_INTERVAL_MS = 500;
/** A connection that only listens would never learn that its server has gone silent. */
const PING_INTERVAL_MS = 10_000;

/** LISTEN belongs to one connection, so this keeps one open and replaces it when it drops. */
export async function listenOnPostgres(
  config: pg.ClientConfig,
  channel: string,
  listener: Listener,
  onError: (error: unknown) => void,
): Promise<Repeating> {
  let current: pg.Client | undefined;

  function drop(client: pg.Client, error: unknown): void {
    if (current === client) current = undefined;
    void client.end();
    onError(error);
  }

  async function connect(): Promise<void> {
    const client = new pg.Client(config);
    client.on("error", (error) => drop(client, error));
    client.on("notification", ({ payload }) => listener.onMessage(payload ?? ""));
    try {
      await client.connect();
      await client.query(`LISTEN ${client.escapeIdentifier(channel)}`);
    } catch (error) {
      void client.end();
      throw error;
    }
    current = client;
  }

  async function reconnect(): Promise<void> {
    if (current) return;
    await connect();
    listener.onReconnect();
  }

  async function ping(): Promise<void> {
    const client = current;
    await client?.query("SELECT 1").catch((error: unknown) => drop(client, error));
  }

  await connect();
  const upkeep = [repeat(CHECK_INTERVAL_MS, reconnect, onError), repeat(PING_INTERVAL_MS, ping, onError)];
  return {
    async stop() {
      await Promise.all(upkeep.map((task) => task.stop()));
      await current?.end();
    },
  };
}

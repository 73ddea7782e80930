import pg from "pg";
import { repeat, type Repeating } from "../../lifecycle/index.ts";
import type { Listener } from "../backend.ts";

export const CHANNEL = "guildbrief_events";
const RECONNECT_MS = 500;

/** LISTEN belongs to one connection, so this keeps one open and replaces it when it drops. */
export async function listenOnPostgres(
  config: pg.ClientConfig,
  listener: Listener,
  onError: (error: unknown) => void,
): Promise<Repeating> {
  let current: pg.Client | undefined;

  async function connect(): Promise<void> {
    const client = new pg.Client(config);
    client.on("error", (error) => {
      if (current === client) current = undefined;
      onError(error);
    });
    client.on("notification", ({ payload }) => listener.onMessage(payload ?? ""));
    await client.connect();
    await client.query(`LISTEN ${CHANNEL}`);
    current = client;
  }

  await connect();
  const reconnecting = repeat(
    RECONNECT_MS,
    async () => {
      if (current) return;
      await connect();
      listener.onReconnect();
    },
    onError,
  );
  return {
    async stop() {
      await reconnecting.stop();
      await current?.end();
    },
  };
}

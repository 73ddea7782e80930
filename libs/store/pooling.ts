import { once } from "node:events";
import type pg from "pg";
import { withConnection } from "./connection.ts";

const NOTIFY_WAIT_MS = 3000;

/** Under `transaction` pooling, neither a connection's settings nor its LISTEN outlast a transaction. */
export type Pooling = "none" | "session" | "transaction";

/** How a pooler such as PgBouncer shares Postgres's connections. It doesn't say, so this tries it out. */
export function poolingOf(url: string): Promise<Pooling> {
  return withConnection(url, async (listener) => {
    const pid = await backendPid(listener);
    // Postgres greets a client with the id of its process. A pooler makes one up.
    if ("processID" in listener && listener.processID === pid) return "none";

    return withConnection(url, async (sender) => {
      if ((await backendPid(sender)) === pid) return "transaction";
      await listener.query("LISTEN guildbrief_probe");
      const signal = AbortSignal.timeout(NOTIFY_WAIT_MS);
      const heard = once(listener, "notification", { signal }).catch(() => undefined);
      await sender.query("NOTIFY guildbrief_probe");
      return (await heard) ? "session" : "transaction";
    });
  });
}

async function backendPid(client: pg.Client): Promise<number | undefined> {
  return (await client.query<{ pid: number }>("SELECT pg_backend_pid() AS pid")).rows[0]?.pid;
}

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { codeOf, Failure, messageOf } from "../../base/failure.ts";
import { repeat } from "../../base/lifecycle.ts";
import type { Logger } from "../../telemetry/index.ts";
import { ensureSecretFile } from "../secret-file.ts";
import { initialize, SUPERUSER } from "./data-folder.ts";
import { HOST, launch, logFile, serverFolder } from "./launch.ts";
import { findPrograms, type Programs, run } from "./programs.ts";

export interface EmbeddedPostgres {
  url: string;
  /** Lets go of the server, and stops it if no other process is using it. */
  close(): Promise<void>;
}

/** Every process that uses the server shares this advisory lock, so whoever can take it alone is the last. */
const USERS_LOCK = 4_711_000_001;
const WATCH_INTERVAL_MS = 1000;
const RETRY_MS = 100;
const MAX_FAILED_TRIES = 30;
const STARTING_UP = "57P03";

/** A real Postgres in the data folder, shared by every process on that folder and restarted if it dies. */
export async function startEmbeddedPostgres(dataDir: string, log: Logger): Promise<EmbeddedPostgres> {
  const folder = serverFolder(dataDir);
  const password = await ensureSecretFile(join(dataDir, "postgres.password"));
  const programs = await findPrograms(folder);
  const start = async () => {
    try {
      await initialize(folder, programs, password);
      return await attach(dataDir, programs, password);
    } catch (cause) {
      throw new Failure({
        kind: "transport",
        code: "EMBEDDED_POSTGRES_FAILED",
        message: `Embedded Postgres did not start in ${dataDir}: ${messageOf(cause).trim()}.`,
        suggestion: `See ${logFile(dataDir)} for the reason, or set DATABASE_URL to use another Postgres.`,
        cause,
      });
    }
  };

  let attachment = await start();
  const watch = repeat(
    WATCH_INTERVAL_MS,
    async () => {
      if (attachment.isAlive()) return;
      log.warn("embedded Postgres stopped, and is being started again");
      attachment = await start();
    },
    (err) => log.error({ err }, "embedded Postgres could not be restarted"),
  );

  return {
    url: attachment.url,
    async close() {
      await watch.stop();
      const { client } = attachment;
      if (!attachment.isAlive()) return;
      await client.query("SELECT pg_advisory_unlock_all()");
      const { rows } = await client.query<{ last: boolean }>("SELECT pg_try_advisory_lock($1) AS last", [
        USERS_LOCK,
      ]);
      const { path, options } = programs.within(folder);
      if (rows[0]?.last) await run(programs.path("pg_ctl"), ["stop", "-D", path, "--mode=fast"], options);
      await client.end();
    },
  };
}

async function attach(dataDir: string, programs: Programs, password: string) {
  for (let failures = 0; ; await sleep(RETRY_MS)) {
    try {
      const url = `postgres://${SUPERUSER}:${password}@${HOST}:${await launch(dataDir, programs)}/postgres`;
      const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
      let alive = true;
      const markDead = () => (alive = false);
      client.on("error", markDead).on("end", markDead);
      await client.connect();
      await client.query("SELECT pg_advisory_lock_shared($1)", [USERS_LOCK]);
      return { url, client, isAlive: () => alive };
    } catch (error) {
      // No deadline here: Postgres's recovery after a crash may take any time.
      if (codeOf(error) !== STARTING_UP && ++failures === MAX_FAILED_TRIES) throw error;
    }
  }
}

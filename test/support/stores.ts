import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inject } from "vitest";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { openServices } from "../../libs/cluster/runtime/index.ts";
import { isolatedEnv } from "./environment.ts";
import { hasRedis } from "./programs.ts";
import { startRedis } from "./redis-server.ts";
import { sql, withDatabase } from "./sql.ts";

export type Backend = "postgres" | "redis";

export const backends: Backend[] = hasRedis ? ["postgres", "redis"] : ["postgres"];

/** For tests that need only one backend. */
export const anyBackend: Backend = hasRedis ? "redis" : "postgres";

/** A database of its own, and a Redis too when that is the backend. */
export async function createStores(backend: Backend, { migrated = true } = {}) {
  const cleanup = new Cleanup();
  const home = mkdtempSync(join(tmpdir(), "guildbrief-home-"));
  cleanup.defer(() => rmSync(home, { recursive: true, force: true }));

  const server = inject("postgresUrl");
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await sql(server, `CREATE DATABASE ${name} TEMPLATE ${migrated ? "migrated" : "template0"}`);
  cleanup.defer(() => sql(server, `DROP DATABASE ${name} WITH (FORCE)`));

  const redis = backend === "redis" ? await startRedis() : undefined;
  cleanup.defer(() => redis?.close());

  const databaseUrl = withDatabase(server, name);
  const env: Record<string, string | undefined> = {
    ...isolatedEnv(home),
    DATABASE_URL: databaseUrl,
    REDIS_URL: redis?.url,
    GUILDBRIEF_DATA_DIR: home,
    GUILDBRIEF_ENCRYPTION_KEY: "a key for tests that is long enough to be accepted",
    GUILDBRIEF_LOG_LEVEL: "debug",
  };

  return {
    env,
    databaseUrl,
    /** Has `wipe`, `kill` and `start`. */
    redis,
    /** Opens the stores as one more process would. Set TEST_LOGS=1 to see its log. */
    async connect(extraEnv: Record<string, string | undefined> = {}, { leaseMs }: { leaseMs?: number } = {}) {
      const logs: Record<string, any>[] = [];
      const write = (line: string) => {
        logs.push(JSON.parse(line));
        if (process.env.TEST_LOGS) process.stderr.write(line);
      };
      const services = await openServices({ ...env, ...extraEnv }, { logTo: { write }, leaseMs });
      cleanup.defer(() => services.close());
      return { ...services, logs };
    },
    /** Drops every connection to the database, as a restart of Postgres does. */
    async dropConnections() {
      await sql(server, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1", [name]);
    },
    close: () => cleanup.run(),
  };
}

export type Stores = Awaited<ReturnType<typeof createStores>>;

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { openCluster } from "../../libs/cluster/index.ts";
import { migrate, startEmbeddedPostgres } from "../../libs/store/index.ts";
import { createLogger, Registry } from "../../libs/telemetry/index.ts";
import { hasRedis } from "./redis-server.ts";
import { sql, withDatabase } from "./sql.ts";

const NO_REDIS = `
${"!".repeat(88)}
!!  redis-server is not on the PATH, so the Redis half of the tests is NOT being run.
!!  Install it (apt-get install redis-server, or brew install redis) to run everything.
${"!".repeat(88)}
`;

/** One embedded Postgres for the whole run, with a migrated database that each test clones. */
export default async function setup(project: TestProject) {
  if (!hasRedis && process.env.CI)
    throw new Error("CI must run every test, but redis-server is not on the PATH.");
  if (!hasRedis) console.error(NO_REDIS);

  const folder = mkdtempSync(join(tmpdir(), "guildbrief-postgres-"));
  const log = createLogger({ level: "warn", destination: process.stderr });
  const postgres = await startEmbeddedPostgres(folder, log);
  await sql(postgres.url, "ALTER SYSTEM SET fsync = off");
  await sql(postgres.url, "SELECT pg_reload_conf()");

  await sql(postgres.url, "CREATE DATABASE migrated");
  const databaseUrl = withDatabase(postgres.url, "migrated");
  await migrate(databaseUrl);
  await (await openCluster({ databaseUrl, redisUrl: undefined, log, metrics: new Registry() })).close();
  project.provide("postgresUrl", postgres.url);

  return async () => {
    await postgres.close();
    rmSync(folder, { recursive: true, force: true });
    if (!hasRedis) console.error(NO_REDIS);
  };
}

declare module "vitest" {
  interface ProvidedContext {
    postgresUrl: string;
  }
}

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { openCluster } from "../../libs/cluster/index.ts";
import { migrate, startEmbeddedPostgres } from "../../libs/store/index.ts";
import { createLogger, Registry } from "../../libs/telemetry/index.ts";
import { skipped } from "./programs.ts";
import { sql, withDatabase } from "./sql.ts";

const SKIPPED = `
${"!".repeat(88)}
!!  These programs are not on the PATH, so their tests are NOT being run:
${skipped.map((line) => `!!    ${line}`).join("\n")}
!!  Install them (apt-get install, or brew install) to run everything.
${"!".repeat(88)}
`;

/** One embedded Postgres for the whole run, with a migrated database that each test clones. */
export default async function setup(project: TestProject) {
  if (skipped.length > 0 && process.env.CI) throw new Error(`CI must run every test.${SKIPPED}`);
  if (skipped.length > 0) console.error(SKIPPED);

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
    if (skipped.length > 0) console.error(SKIPPED);
  };
}

declare module "vitest" {
  interface ProvidedContext {
    postgresUrl: string;
  }
}

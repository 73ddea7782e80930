import { createHash, randomUUID } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import pg from "pg";
import { Failure, messageOf } from "../failure/index.ts";
import { packagePath } from "../installation/index.ts";

/** Prisma Migrate's own lock and ledger, so that its CLI and this code can be used on one database. */
const PRISMA_LOCK = 72_707_369;
const CREATE_LEDGER = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id varchar(36) PRIMARY KEY,
  checksum varchar(64) NOT NULL,
  finished_at timestamptz,
  migration_name varchar(255) NOT NULL,
  logs text,
  rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(),
  applied_steps_count integer NOT NULL DEFAULT 0
)`;

/**
 * Applies the migrations that the database lacks, all or none, and resolves to their names. Prisma's CLI
 * would need a native engine that it downloads, so its files are applied through pg.
 */
export async function migrate(url: string, folder = packagePath("prisma/migrations")): Promise<string[]> {
  const client = await connect(url);
  try {
    await client.query("BEGIN");
    await client.query("SELECT pg_advisory_xact_lock($1)", [PRISMA_LOCK]);
    await client.query(CREATE_LEDGER);
    const pending = await pendingMigrations(client, folder);
    for (const name of pending) {
      const sql = await readFile(join(folder, name, "migration.sql"), "utf8");
      await client.query(sql);
      await client.query(
        `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
         VALUES ($1, $2, $3, now(), 1)`,
        [randomUUID(), createHash("sha256").update(sql).digest("hex"), name],
      );
    }
    await client.query("COMMIT");
    return pending;
  } catch (cause) {
    throw new Failure({
      kind: "transport",
      code: "MIGRATION_FAILED",
      message: `The database could not be migrated, and was left as it was: ${messageOf(cause)}.`,
      suggestion: "Give guildbrief a database of its own, and a user who may create tables in it.",
      cause,
    });
  } finally {
    await client.end();
  }
}

async function pendingMigrations(client: pg.Client, folder: string): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    "SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL",
  );
  const applied = new Set(rows.map((row) => row.name));
  const entries = await readdir(folder, { withFileTypes: true });
  return entries
    .filter((entry) => entry.isDirectory() && !applied.has(entry.name))
    .map((entry) => entry.name)
    .sort();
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

import { createHash, randomUUID } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type pg from "pg";
import { Failure, messageOf } from "../base/failure.ts";
import { packagePath } from "../base/installation.ts";
import { inTransaction } from "./connection.ts";

const FOLDER = packagePath("prisma/migrations");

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
export function migrate(url: string, folder = FOLDER): Promise<string[]> {
  return inTransaction(url, async (client) => {
    try {
      return await applyMigrations(client, await shippedMigrations(folder), folder);
    } catch (cause) {
      throw new Failure({
        kind: "transport",
        code: "MIGRATION_FAILED",
        message: `The database could not be migrated, and was left as it was: ${messageOf(cause)}.`,
        suggestion: "Give guildbrief a database of its own, and a user who may create tables in it.",
        cause,
      });
    }
  });
}

/** Applies those of `names` that are missing. The caller's transaction keeps the lock until it ends. */
export async function applyMigrations(
  client: pg.Client,
  names: string[],
  folder = FOLDER,
): Promise<string[]> {
  await client.query("SELECT pg_advisory_xact_lock($1)", [PRISMA_LOCK]);
  await client.query(CREATE_LEDGER);
  const applied = await appliedMigrations(client);
  const pending = names.filter((name) => !applied.includes(name));
  for (const name of pending) {
    const sql = await readFile(join(folder, name, "migration.sql"), "utf8");
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, now(), 1)`,
      [randomUUID(), createHash("sha256").update(sql).digest("hex"), name],
    );
  }
  return pending;
}

export async function appliedMigrations(client: pg.Client): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    "SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1",
  );
  return rows.map((row) => row.name);
}

export async function shippedMigrations(folder = FOLDER): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  return entries
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name)
    .sort();
}

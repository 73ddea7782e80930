import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import type pg from "pg";
import { codeOf, Failure, messageOf } from "../../base/failure.ts";
import { inTransaction } from "../connection.ts";
import { appliedMigrations } from "../migrate.ts";
import { dataTables, type Header, isPermissionError } from "./format.ts";

/** Small, because one row may hold a whole prompt repository. */
const ROWS_AT_ONCE = 50;

/** Writes the database as it is at one moment, while the bot runs on. Resolves to the number of rows. */
export function saveBackup(url: string, path: string): Promise<number> {
  let count = 0;

  async function* lines(client: pg.Client): AsyncGenerator<string> {
    const header: Header = { guildbrief_backup: 1, migrations: await appliedMigrations(client) };
    yield `${JSON.stringify(header)}\n`;
    for (const table of await dataTables(client)) {
      yield `${JSON.stringify(table)}\n`;
      const select = `SELECT to_jsonb(stored)::text AS json FROM ${client.escapeIdentifier(table)} stored`;
      await client.query(`DECLARE reader CURSOR FOR ${select}`);
      for (;;) {
        const { rows } = await client.query<{ json: string }>(`FETCH ${ROWS_AT_ONCE} FROM reader`);
        if (rows.length === 0) break;
        count += rows.length;
        for (const { json } of rows) yield `${json}\n`;
      }
      await client.query("CLOSE reader");
    }
  }

  return inTransaction(url, async (client) => {
    await client.query("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY");
    const draft = `${path}.${randomUUID()}`;
    try {
      // The rename would put a file in the place of a device or a pipe.
      const replaced = await stat(path).catch(() => undefined);
      if (replaced && !replaced.isFile()) throw new Error("it is not a regular file");
      await pipeline(lines(client), createGzip(), createWriteStream(draft, { mode: 0o600, flush: true }));
      await rename(draft, path);
      return count;
    } catch (cause) {
      // On a read-only file system this fails too, even for a file that was never made.
      await rm(draft, { force: true }).catch(() => {});
      throw backupFailure(path, cause, messageOf(cause).replace(draft, path));
    }
  });
}

function backupFailure(path: string, cause: unknown, reason: string): Failure {
  const isDenied = isPermissionError(cause);
  return new Failure({
    kind: "input",
    code: "BACKUP_FAILED",
    message: `No backup was written to ${path}: ${isDenied ? `this user has no permission to write in ${dirname(path)} (${codeOf(cause)})` : reason}.`,
    suggestion: isDenied
      ? "Name a file in a folder that this user may write to. In a container, mount one from the host."
      : "Check that the folder exists and has room, and that Postgres is running.",
    cause,
  });
}

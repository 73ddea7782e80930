import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import pg from "pg";
import { z } from "zod";
import { Failure, messageOf } from "../../base/failure.ts";
import { inTransaction } from "../connection.ts";
import { applyMigrations, shippedMigrations } from "../migrate.ts";
import { dataTables, type Header, headerSchema, isPermissionError, sealedTables } from "./format.ts";

const BATCH_CHARACTERS = 1_000_000;

/**
 * Loads a backup whole or not at all, then migrates it to this release. Resolves to the number of rows.
 * With `keyIsLost`, the tables that hold encrypted values are left empty.
 */
export function restoreBackup(url: string, path: string, { keyIsLost = false } = {}): Promise<number> {
  return inTransaction(url, async (client) => {
    const lines = readLines(path);
    try {
      const first = await lines.next();
      await prepareTables(client, headerSchema.parse(JSON.parse(first.value ?? "")));
      const skipped = keyIsLost ? await sealedTables(client) : [];
      const count = await withoutForeignKeys(client, () => loadRows(client, lines, skipped));
      await advanceSequences(client);
      await applyMigrations(client, await shippedMigrations());
      return count;
    } catch (error) {
      throw explain(error, path);
    } finally {
      await lines.return();
    }
  });
}

/** Not by readline, which in newer Node.js also ends a line at U+2028. A row may hold one. */
async function* readLines(path: string): AsyncGenerator<string, void> {
  // An error in either stream destroys the last one too, so it is thrown where the lines are read.
  const text = pipeline(createReadStream(path), createGunzip(), () => {}).setEncoding("utf8");
  let unfinished = "";
  for await (const chunk of text as AsyncIterable<string>) {
    const lines = chunk.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    yield* lines;
  }
  if (unfinished) yield unfinished;
}

/**
 * Brings the database up to the schema that the backup was made from. A start or a check may have taken it
 * further, which does no harm: a migration only adds, and a column that the backup lacks gets its default.
 */
async function prepareTables(client: pg.Client, { migrations }: Header): Promise<void> {
  const shipped = await shippedMigrations();
  if (migrations.some((name) => !shipped.includes(name))) {
    throw refusal("The backup was made by a newer guildbrief.", "Upgrade, and restore it again.");
  }
  await applyMigrations(client, migrations);

  // A start or a check leaves this one row, which the backup's replaces.
  await client.query("DELETE FROM installation");
  let isUsed = false;
  for (const table of await dataTables(client)) {
    isUsed ||= (await client.query(`SELECT FROM ${client.escapeIdentifier(table)} LIMIT 1`)).rowCount === 1;
  }
  if (isUsed) {
    const remedy = "Point DATABASE_URL at a new database, or GUILDBRIEF_DATA_DIR at a new folder.";
    throw refusal("This database is already in use, and a restore never overwrites.", remedy);
  }
}

async function loadRows(client: pg.Client, lines: AsyncIterable<string>, skipped: string[]): Promise<number> {
  let table = "";
  let columns = "";
  let batch = "";
  let count = 0;
  async function flush(): Promise<void> {
    if (!batch) return;
    const name = client.escapeIdentifier(table);
    const insert = `INSERT INTO ${name} (${columns}) SELECT ${columns} FROM jsonb_populate_recordset(NULL::${name}, $1)`;
    await client.query(insert, [`[${batch}]`]);
    batch = "";
  }

  for await (const line of lines) {
    if (line.startsWith("{")) {
      if (skipped.includes(table)) continue;
      if (!batch)
        columns = Object.keys(JSON.parse(line) as object)
          .map(pg.escapeIdentifier)
          .join();
      // Rows pass as text, so that no large integer is rounded on the way.
      batch += batch ? `,${line}` : line;
      count += 1;
      if (batch.length > BATCH_CHARACTERS) await flush();
    } else {
      await flush();
      table = z.string().parse(JSON.parse(line));
    }
  }
  await flush();
  return count;
}

/** Tables refer to each other in a circle, so no order of loading satisfies their keys on the way. */
async function withoutForeignKeys<Value>(client: pg.Client, work: () => Promise<Value>): Promise<Value> {
  const { rows } = await client.query<{ drop: string; add: string }>(
    `SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
            format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS add
     FROM pg_constraint WHERE contype = 'f' AND connamespace = quote_ident(current_schema())::regnamespace`,
  );
  for (const { drop } of rows) await client.query(drop);
  const value = await work();
  for (const { add } of rows) await client.query(add);
  return value;
}

async function advanceSequences(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ advance: string }>(
    `SELECT format('SELECT setval(pg_get_serial_sequence(%1$L, %2$L), max(%2$I)) FROM %1$I', table_name, column_name) AS advance
     FROM information_schema.columns WHERE table_schema = current_schema() AND column_default LIKE 'nextval%'`,
  );
  for (const { advance } of rows) await client.query(advance);
}

function explain(error: unknown, path: string): Failure {
  if (error instanceof Failure) return error;
  if (error instanceof pg.DatabaseError) {
    return refusal(
      `Postgres refused the restore: ${error.message}.`,
      "Give guildbrief a database of its own, with room, and a user who may create tables in it.",
    );
  }
  if (isPermissionError(error)) {
    return refusal(
      `This user has no permission to read ${path}.`,
      "Run the restore as the file's owner, or let this user read it.",
    );
  }
  const reason = error instanceof z.ZodError ? "its header is unknown" : messageOf(error);
  return refusal(
    `${path} can't be read as a backup: ${reason}.`,
    `Give a whole file made by "guildbrief backup".`,
  );
}

function refusal(message: string, suggestion: string): Failure {
  return new Failure({
    kind: "input",
    code: "RESTORE_REFUSED",
    message: `${message} Nothing was changed.`,
    suggestion,
  });
}

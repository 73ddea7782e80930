import type pg from "pg";
import { Failure, messageOf } from "../base/failure.ts";

/** The schema in which a table would be made, or the first of the search path if none of those exists yet. */
export async function defaultSchema(client: pg.Client): Promise<string> {
  const { rows } = await client.query<{ name: string | null }>(
    `SELECT coalesce(current_schema()::text, (
       SELECT (parse_ident(entry))[1] FROM unnest(string_to_array(current_setting('search_path'), ',')) entry
       WHERE trim(entry) NOT IN ('"$user"', '$user', '""') LIMIT 1)) AS name`,
  );
  return rows[0]?.name ?? "public";
}

/** `wanted`, unless the bot's data is in `public`, where the first release put it whatever was asked for. */
export async function chooseSchema(client: pg.Client, wanted: string): Promise<string> {
  if (wanted === "public" || (await isInstalledIn(client, wanted))) return wanted;
  return (await isInstalledIn(client, "public")) ? "public" : wanted;
}

/** Not by Prisma's ledger, which another program's tables may have too. */
async function isInstalledIn(client: pg.Client, schema: string): Promise<boolean> {
  const { rowCount } = await client.query(
    `SELECT FROM information_schema.columns
     WHERE table_schema = $1 AND table_name = 'installation' AND column_name = 'sealed_secret'`,
    [schema],
  );
  if (!rowCount) return false;
  return (await client.query(`SELECT FROM ${client.escapeIdentifier(schema)}.installation`)).rows.length > 0;
}

export async function ensureSchema(client: pg.Client, schema: string): Promise<void> {
  // IF NOT EXISTS would need the right to create a schema even when it exists.
  await client.query("SELECT pg_advisory_xact_lock(hashtext('guildbrief schema'))");
  if ((await client.query("SELECT FROM pg_namespace WHERE nspname = $1", [schema])).rowCount) return;
  await client.query(`CREATE SCHEMA ${client.escapeIdentifier(schema)}`).catch((cause: unknown) => {
    throw new Failure({
      kind: "transport",
      code: "MIGRATION_FAILED",
      message: `The schema ${schema} could not be made: ${messageOf(cause)}.`,
      suggestion: "Create it with guildbrief's user as its owner, or let that user create schemas.",
      cause,
    });
  });
}

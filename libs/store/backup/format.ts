// A backup is gzipped JSON lines: this header, and then for each table a line `"name"` and a line for each row.
// It exists because embedded Postgres comes without pg_dump, whose version must also match the server's.
import type pg from "pg";
import { z } from "zod";
import { codeOf } from "../../base/failure.ts";

export const headerSchema = z.object({ guildbrief_backup: z.literal(1), migrations: z.array(z.string()) });
export type Header = z.infer<typeof headerSchema>;

export const isPermissionError = (error: unknown) => /^(EACCES|EPERM|EROFS)$/.test(codeOf(error) ?? "");

/** The tables that hold what users stored. Locks, counters and caches rebuild by themselves. */
export async function dataTables(client: pg.Client): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    `SELECT tablename AS name FROM pg_tables
     WHERE schemaname = current_schema() AND tablename !~ '^(_prisma_|cluster_)' ORDER BY 1`,
  );
  return rows.map((row) => row.name);
}

/** The tables that are of no use without the encryption key. */
export async function sealedTables(client: pg.Client): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    `SELECT DISTINCT table_name::text AS name FROM information_schema.columns
     WHERE table_schema = current_schema() AND starts_with(column_name, 'sealed_')`,
  );
  return rows.map((row) => row.name);
}

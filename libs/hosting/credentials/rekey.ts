import { Failure } from "../../base/failure.ts";
import { type Database, Prisma, type Vault } from "../../store/index.ts";

export interface RekeyedColumn {
  table: string;
  column: string;
  resealed: number;
  /** Values that none of the keys opens. They are left as they are. */
  unreadable: number;
  /** Values that were still under an older key at the end, because something keeps writing with it. */
  remaining: number;
}

interface Stores {
  db: Database;
  vault: Vault;
}

type Column = Pick<RekeyedColumn, "table" | "column">;

interface Row {
  /** Postgres's own address of the row, which spares knowing each table's key. */
  ctid: string;
  sealed: string;
}

const BATCH_SIZE = 200;
const MAX_PASSES = 4;
const MAX_PASS_MS = 24 * 3_600_000;

/** Re-encrypts every `sealed_*` column with the first key. It is safe beside a running bot, and to repeat. */
export async function rekey(stores: Stores): Promise<RekeyedColumn[]> {
  // The key check at start reads `installation`. With it last, an interrupted run can't pass for a finished one.
  const columns = await stores.db.$queryRaw<Column[]>`
    SELECT table_name::text AS "table", column_name::text AS "column"
    FROM information_schema.columns
    WHERE table_schema = current_schema() AND starts_with(column_name, 'sealed_')
    ORDER BY table_name = 'installation', table_name, column_name`;

  const results: RekeyedColumn[] = [];
  for (const column of columns) results.push(await rekeyColumn(stores, column));
  return results;
}

/** A row that changes during a pass is skipped rather than overwritten, so passes repeat until one finds nothing. */
async function rekeyColumn({ db, vault }: Stores, column: Column): Promise<RekeyedColumn> {
  let resealed = 0;
  for (let pass = 1; ; pass++) {
    let unreadable = 0;
    let remaining = 0;
    await forEachBatch(db, column, async (rows) => {
      const stale = rows.filter(({ sealed }) => !vault.isCurrent(sealed));
      const changes = stale.flatMap((row) => reseal(vault, row) ?? []);
      unreadable += stale.length - changes.length;
      remaining += changes.length;
      if (changes.length > 0 && pass < MAX_PASSES) resealed += await replace(db, column, changes);
    });
    if (remaining === 0 || pass === MAX_PASSES) return { ...column, resealed, unreadable, remaining };
  }
}

function reseal(vault: Vault, row: Row) {
  try {
    return { ...row, resealed: vault.seal(vault.open(row.sealed)) };
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

function forEachBatch(db: Database, { table, column }: Column, visit: (rows: Row[]) => Promise<void>) {
  return db.$transaction(
    async (reader) => {
      await reader.$executeRaw`
        DECLARE sealed_rows NO SCROLL CURSOR FOR
        SELECT ctid::text, ${quoted(column)} AS sealed FROM ${quoted(table)} WHERE ${quoted(column)} IS NOT NULL`;
      for (;;) {
        const rows = await reader.$queryRawUnsafe<Row[]>(`FETCH ${BATCH_SIZE} FROM sealed_rows`);
        if (rows.length === 0) return;
        await visit(rows);
      }
    },
    { timeout: MAX_PASS_MS },
  );
}

function replace(db: Database, { table, column }: Column, changes: (Row & { resealed: string })[]) {
  return db.$executeRaw`
    UPDATE ${quoted(table)} AS stored SET ${quoted(column)} = change.resealed
    FROM json_to_recordset(${JSON.stringify(changes)}::json) AS change (ctid tid, sealed text, resealed text)
    WHERE stored.ctid = change.ctid AND stored.${quoted(column)} = change.sealed`;
}

const quoted = (identifier: string) => Prisma.raw(`"${identifier.replaceAll('"', '""')}"`);

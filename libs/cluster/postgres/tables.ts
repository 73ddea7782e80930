import type pg from "pg";
import type { Leases } from "../backend.ts";
import type { Cache } from "../contract.ts";

// Times come from the database's clock, which every host shares.
const EXPIRY = "now() + $3 * interval '1 millisecond'";

export function postgresLeases(pool: pg.Pool): Leases {
  const changesRow = async (sql: string, values: unknown[]) => (await pool.query(sql, values)).rowCount === 1;
  return {
    claim: (name, holder, ttlMs) =>
      changesRow(
        `INSERT INTO cluster_lease (name, holder, expires_at) VALUES ($1, $2, ${EXPIRY})
         ON CONFLICT (name) DO UPDATE SET holder = excluded.holder, expires_at = excluded.expires_at
         WHERE cluster_lease.expires_at <= now()`,
        [name, holder, ttlMs],
      ),
    renew: (name, holder, ttlMs) =>
      changesRow(`UPDATE cluster_lease SET expires_at = ${EXPIRY} WHERE name = $1 AND holder = $2`, [
        name,
        holder,
        ttlMs,
      ]),
    async release(name, holder) {
      await pool.query("DELETE FROM cluster_lease WHERE name = $1 AND holder = $2", [name, holder]);
    },
  };
}

export function postgresCache(pool: pg.Pool): Cache {
  return {
    async get(key) {
      const sql = "SELECT value FROM cluster_cache WHERE key = $1 AND expires_at > now()";
      return (await pool.query<{ value: Buffer }>(sql, [key])).rows[0]?.value;
    },
    async set(key, value, ttlMs) {
      await pool.query(
        `INSERT INTO cluster_cache (key, value, expires_at) VALUES ($1, $2, ${EXPIRY})
         ON CONFLICT (key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`,
        [key, value, ttlMs],
      );
    },
    async delete(key) {
      await pool.query("DELETE FROM cluster_cache WHERE key = $1", [key]);
    },
  };
}

export async function deleteExpiredRows(pool: pg.Pool): Promise<void> {
  await pool.query("DELETE FROM cluster_lease WHERE expires_at < now()");
  await pool.query("DELETE FROM cluster_cache WHERE expires_at < now()");
  await pool.query("DELETE FROM cluster_limit WHERE expire < $1", [Date.now()]);
}

// Copies the queues out of a store and back as they lie there, with no help from BullMQ or guildbrief.
import { Redis } from "ioredis";
import { sql } from "../support/sql.ts";
import type { Env } from "./product.ts";

export const dumpQueues = ({ REDIS_URL, DATABASE_URL }: Env) =>
  REDIS_URL ? withRedis(REDIS_URL, dumpRedis) : dumpPostgres(DATABASE_URL!);

export const loadQueues = ({ REDIS_URL, DATABASE_URL }: Env, dump: any) =>
  REDIS_URL ? withRedis(REDIS_URL, (redis) => loadRedis(redis, dump)) : loadPostgres(DATABASE_URL!, dump);

async function withRedis<Value>(url: string, use: (redis: Redis) => Promise<Value>): Promise<Value> {
  const redis = new Redis(url);
  return use(redis).finally(() => redis.disconnect());
}

/** By type, since what Redis's own DUMP writes can't be read by an older server. */
const REDIS_TYPES: Record<
  string,
  { read(redis: Redis, key: string): Promise<unknown>; write(redis: Redis, key: string, value: any): unknown }
> = {
  string: {
    read: async (redis, key) => (await redis.getBuffer(key))?.toString("base64"),
    write: (redis, key, value) => redis.set(key, Buffer.from(value, "base64")),
  },
  hash: { read: (redis, key) => redis.hgetall(key), write: (redis, key, value) => redis.hset(key, value) },
  list: {
    read: (redis, key) => redis.lrange(key, 0, -1),
    write: (redis, key, value) => redis.rpush(key, ...value),
  },
  set: { read: (redis, key) => redis.smembers(key), write: (redis, key, value) => redis.sadd(key, value) },
  zset: {
    read: (redis, key) => redis.zrange(key, "0", "-1", "WITHSCORES"),
    // Read as member and score, and written as score and member.
    write: (redis, key, value) => redis.zadd(key, ...value.flat().toReversed()),
  },
  stream: {
    read: (redis, key) => redis.xrange(key, "-", "+"),
    write: (redis, key, entries) =>
      Promise.all(entries.map(([id, fields]: any) => redis.xadd(key, id, ...fields))),
  },
};

async function dumpRedis(redis: Redis) {
  const entries = [];
  for (const key of (await redis.keys("*")).sort()) {
    const type = await redis.type(key);
    const value = await REDIS_TYPES[type]?.read(redis, key);
    const ttlMs = await redis.pttl(key);
    // A key may expire while it is read.
    if (ttlMs !== -2) entries.push({ key, type, ttlMs, value });
  }
  return entries;
}

async function loadRedis(redis: Redis, entries: Awaited<ReturnType<typeof dumpRedis>>) {
  for (const { key, type, ttlMs, value } of entries) {
    await REDIS_TYPES[type]!.write(redis, key, value);
    if (ttlMs >= 0) await redis.pexpire(key, ttlMs);
  }
}

/** A backup holds the `public` schema, and this the others. */
async function dumpPostgres(url: string) {
  const inQueues = "schemaname NOT IN ('public', 'pg_catalog', 'information_schema')";
  const sequences = await sql(
    url,
    `SELECT format('%I.%I', schemaname, sequencename) AS name, last_value AS value FROM pg_sequences
     WHERE ${inQueues} AND last_value IS NOT NULL ORDER BY 1`,
  );
  const names = await sql(
    url,
    `SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
     WHERE ${inQueues} AND tablename <> 'migration' ORDER BY 1`,
  );
  const tables = [];
  for (const { name } of names) {
    const [{ rows }] = await sql(url, `SELECT jsonb_agg(stored) AS rows FROM ${name} stored`);
    if (rows) tables.push({ name, rows });
  }
  return { sequences, tables };
}

async function loadPostgres(url: string, { sequences, tables }: Awaited<ReturnType<typeof dumpPostgres>>) {
  for (const { name, value } of sequences)
    await sql(url, `CREATE SEQUENCE IF NOT EXISTS ${name}; SELECT setval('${name}', ${value})`);
  for (const { name, rows } of tables) {
    const columns = Object.keys(rows[0])
      .map((column) => `"${column}"`)
      .join();
    const recorded = `SELECT ${columns} FROM jsonb_populate_recordset(NULL::${name}, $1)`;
    await sql(url, `INSERT INTO ${name} (${columns}) ${recorded}`, [JSON.stringify(rows)]);
  }
}

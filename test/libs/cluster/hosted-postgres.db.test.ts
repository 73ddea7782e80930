import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { defineQueue } from "../../../libs/cluster/index.ts";
import { storeSection } from "../../../libs/config/index.ts";
import {
  openPostgres,
  poolingOf,
  requireExistingDatabase,
  restoreBackup,
  saveBackup,
} from "../../../libs/store/index.ts";
import { inTransaction } from "../../../libs/store/connection.ts";
import { tempFolder } from "../../support/binary.ts";
import { makeCertificates } from "../../support/certificates.ts";
import { startPgBouncer } from "../../support/pgbouncer.ts";
import { hasOpenSsl, hasPgBouncer, hasRedis } from "../../support/programs.ts";
import { sql } from "../../support/sql.ts";
import { closedAfterTest, hostedStores, readinessOf } from "./hosted.ts";

const OPT_OUT = { guildId: "1", userId: "2" };

const alterDatabase = (url: string, change: string) =>
  sql(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} ${change}`);

const schemasWithTables = async (url: string) =>
  (await sql(url, "SELECT schemaname FROM pg_tables WHERE tablename = 'opt_outs'")).map(
    (row) => row.schemaname,
  );

describe.runIf(hasPgBouncer)("PgBouncer", () => {
  test("in session mode carries the queues, in any schema", async () => {
    const stores = await hostedStores("postgres", { migrated: false });
    const { url } = closedAfterTest(await startPgBouncer(stores.databaseUrl, "session"));
    expect(await stores.doctor({ DATABASE_URL: `${url}?schema=bot` })).toBe("ok");
    expect(await schemasWithTables(stores.databaseUrl)).toEqual(["bot"]);
    expect(await stores.doctor({ DATABASE_URL: url })).toBe("ok");
    expect(await stores.doctor({ DATABASE_URL: `${url}?options=-c%20jit%3Doff` })).toMatch(
      /PgBouncer.*ALTER ROLE/,
    );
  });

  test.each([
    ["transaction", /^POOLER_UNSUPPORTED: .*PgBouncer.*REDIS_URL/],
    ["statement", /PgBouncer's pool_mode/],
  ] as const)("in %s mode without Redis is refused with the remedy", async (mode, refusal) => {
    const stores = await hostedStores("postgres");
    const { url } = closedAfterTest(await startPgBouncer(stores.databaseUrl, mode));
    expect(await stores.doctor({ DATABASE_URL: url })).toMatch(refusal);
  });

  test("in transaction mode is found out when it gives each client another connection", async () => {
    const { databaseUrl } = await hostedStores("postgres");
    const { url } = closedAfterTest(
      await startPgBouncer(databaseUrl, "transaction", "server_round_robin = 1"),
    );
    // Two transactions at once leave it two connections, which it then hands out in turn.
    await inTransaction(url, () => sql(url, "SELECT 1"));
    const soon = AbortSignal.timeout(500);
    const timeout = vi.spyOn(AbortSignal, "timeout").mockReturnValue(soon);
    onTestFinished(() => timeout.mockRestore());
    expect(await poolingOf(url)).toBe("transaction");
  });

  test.runIf(hasRedis).each(["session", "transaction"] as const)(
    "in %s mode works with Redis",
    async (mode) => {
      const stores = await hostedStores("redis", { migrated: false });
      const { url } = closedAfterTest(await startPgBouncer(stores.databaseUrl, mode));
      expect(await stores.doctor({ DATABASE_URL: `${url}?pgbouncer=true` })).toBe("ok");
    },
  );

  test.runIf(hasRedis)("in transaction mode needs a schema to be the user's own", async () => {
    const stores = await hostedStores("redis", { migrated: false });
    async function doctor() {
      const { url } = closedAfterTest(await startPgBouncer(stores.databaseUrl, "transaction"));
      return stores.doctor({ DATABASE_URL: `${url}?schema=bot` });
    }
    expect(await doctor()).toMatch(/^POOLER_UNSUPPORTED: .*SET search_path = "bot"/);
    await alterDatabase(stores.databaseUrl, "SET search_path = bot");
    expect(await doctor()).toBe("ok");
    expect(await schemasWithTables(stores.databaseUrl)).toEqual(["bot"]);
  });
});

test("the address's own options apply beside the bot's", async () => {
  const stores = await hostedStores("postgres");
  await sql(
    stores.databaseUrl,
    `CREATE TABLE public.seen (settings text);
     CREATE FUNCTION public.note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
       INSERT INTO public.seen VALUES (concat_ws(' ', TG_TABLE_NAME, current_setting('work_mem'), current_setting('synchronous_commit')));
       RETURN NULL; END $$;
     CREATE TRIGGER note AFTER INSERT ON cluster_lease EXECUTE FUNCTION public.note();
     CREATE TRIGGER note AFTER INSERT ON bullmq.job EXECUTE FUNCTION public.note()`,
  );
  expect(await stores.doctor({ DATABASE_URL: `${stores.databaseUrl}?options=-c work_mem=7MB` })).toBe("ok");
  const seen = await sql(stores.databaseUrl, "SELECT DISTINCT settings FROM seen ORDER BY 1");
  expect(seen.map((row) => row.settings)).toEqual(["cluster_lease 7MB off", "job 7MB on"]);
});

describe("a schema", () => {
  test("in the address holds a bot of its own, which can be backed up and restored", async () => {
    const stores = await hostedStores("postgres", { migrated: false });
    // Another program's.
    await sql(
      stores.databaseUrl,
      "CREATE TABLE _prisma_migrations (); CREATE TABLE installation AS SELECT 1",
    );
    const envOf = (schema: string) => ({
      ...stores.env,
      DATABASE_URL: `${stores.databaseUrl}?schema=${schema}`,
    });
    const settingsOf = (schema: string) => storeSection.read(envOf(schema));
    await expect(requireExistingDatabase(settingsOf("My-Bot"))).rejects.toThrow("never used");

    const one = await stores.connect(envOf("My-Bot"));
    await one.db.optOut.create({ data: OPT_OUT });
    await requireExistingDatabase(settingsOf("My-Bot"));
    const file = join(tempFolder(), "backup");
    await saveBackup((await openPostgres(settingsOf("My-Bot"), one.log)).url, file);
    await restoreBackup((await openPostgres(settingsOf("Copy"), one.log)).url, file);

    const other = await stores.connect(envOf("Copy"));
    expect(await other.db.$queryRaw`SELECT user_id FROM opt_outs`).toEqual([{ user_id: "2" }]);
    const queue = defineQueue({ name: "work", payload: z.string(), retry: { attempts: 1, delayMs: 0 } });
    await one.cluster.queue(queue).add("job");
    expect([await one.cluster.queue(queue).waiting(), await other.cluster.queue(queue).waiting()]).toEqual([
      1, 0,
    ]);
    expect(new Set(await schemasWithTables(stores.databaseUrl))).toEqual(new Set(["Copy", "My-Bot"]));
  });

  test("on the search path is used, even before it exists", async () => {
    const stores = await hostedStores("postgres", { migrated: false });
    await alterDatabase(stores.databaseUrl, `SET search_path = "$user", bot`);
    expect(await stores.doctor()).toBe("ok");
    expect(await schemasWithTables(stores.databaseUrl)).toEqual(["bot"]);
  });

  test("is passed over when the bot's data is in public", async () => {
    const stores = await hostedStores("postgres");
    await (await stores.connect()).db.optOut.create({ data: OPT_OUT });
    const named = { DATABASE_URL: `${stores.databaseUrl}?schema=bot` };
    expect(await (await stores.connect(named)).db.optOut.count()).toBe(1);
    expect(await stores.doctor(named)).toMatch(/^ok .*public, so bot is not used/);

    await sql(stores.databaseUrl, "CREATE SCHEMA bot");
    await alterDatabase(stores.databaseUrl, "SET search_path = bot");
    expect(await (await stores.connect()).db.$queryRaw`SELECT user_id FROM opt_outs`).toHaveLength(1);
    expect(await schemasWithTables(stores.databaseUrl)).toEqual(["public"]);
  });
});

test("doctor and /readyz fail when Postgres answers but won't take a write", async () => {
  const stores = await hostedStores("postgres");
  const readiness = await readinessOf(await stores.connect());
  await expect.poll(readiness).toMatchObject({ status: 200 });
  const refuseRows = (table: string) =>
    sql(
      stores.databaseUrl,
      `ALTER TABLE ${table} ADD CONSTRAINT no_${table.replace(".", "_")} CHECK (false) NOT VALID`,
    );

  await refuseRows("cluster_lease");
  expect(await stores.doctor()).toMatch(/^QUEUES_UNUSABLE: .*no_cluster_lease/);
  await refuseRows("bullmq.job");
  expect(await stores.doctor()).toMatch(/^QUEUES_UNUSABLE: .*no_bullmq_job/);
  await expect.poll(readiness).toEqual({ status: 503, ready: false, error: "QUEUES_UNUSABLE" });
  await sql(stores.databaseUrl, "ALTER TABLE installation ADD CHECK (id = 1)");
  expect(await stores.doctor()).toMatch(/^DATABASE_UNWRITABLE/);
});

test.runIf(hasOpenSsl)("a private CA is trusted once it is named, and no other", async () => {
  const stores = await hostedStores("postgres");
  const { ca, cert, key } = makeCertificates(tempFolder());
  // The other tests' connections stay plain, since a client has to ask for TLS.
  for (const [name, file] of Object.entries({ "server.crt": cert, "server.key": key })) {
    // Written by the server, which insists on owning its key.
    const lines = `SELECT string_to_table('${readFileSync(file, "utf8")}', E'\\n')`;
    await sql(stores.databaseUrl, `COPY (${lines}) TO PROGRAM 'umask 077; cat > ${name}'`);
  }
  await sql(stores.databaseUrl, "ALTER SYSTEM SET ssl = on");
  await sql(stores.databaseUrl, "SELECT pg_reload_conf()");
  const DATABASE_URL = `${stores.databaseUrl}?sslmode=require`;
  const doctorWith = (file?: string) => stores.doctor({ DATABASE_URL, GUILDBRIEF_DATABASE_CA_FILE: file });

  await expect.poll(() => doctorWith(ca)).toBe("ok");
  for (const file of [undefined, makeCertificates(tempFolder()).ca, key, `${ca}.missing`])
    expect(await doctorWith(file)).toContain("GUILDBRIEF_DATABASE_CA_FILE");
  expect(await doctorWith(key)).toContain("holds no certificate");

  // Naming a CA asks for TLS by itself, and a certificate is good only for the host that it names.
  const otherName = stores.databaseUrl.replace("127.0.0.1", "localhost");
  for (const query of ["", "?sslmode=require"]) {
    const env = { DATABASE_URL: otherName + query, GUILDBRIEF_DATABASE_CA_FILE: ca };
    expect(await stores.doctor(env), query).toContain("the host name that its certificate was made for");
  }
});

test("a transaction's queries reach pg one at a time, as its next version demands", async () => {
  const { db } = await (await hostedStores("postgres")).connect();
  const query = vi.spyOn(pg.Client.prototype, "query");
  onTestFinished(() => query.mockRestore());
  const queued: number[] = [];
  // The spy sees only connections that are made after it.
  await db.$disconnect();
  await db.$transaction(async (tx) => {
    const reads = [1, 2, 3, 4].map(() => tx.$executeRaw`SELECT pg_sleep(0.01)`);
    await Promise.all(
      reads.map((read) =>
        read.then(() => queued.push((query.mock.contexts.at(-1) as any)._queryQueue.length)),
      ),
    );
  });
  expect(queued).toEqual([0, 0, 0, 0]);
});

test("a backup into a folder that can't be written names the permission", async () => {
  const { databaseUrl } = await hostedStores("postgres");
  const folder = tempFolder();
  chmodSync(folder, 0o555);
  // Root may write anywhere.
  const user = process.geteuid!();
  if (user === 0) process.seteuid!("nobody");
  const saving = saveBackup(databaseUrl, join(folder, "backup")).finally(() => process.seteuid!(user));
  await expect(saving).rejects.toThrow(`this user has no permission to write in ${folder}`);
});

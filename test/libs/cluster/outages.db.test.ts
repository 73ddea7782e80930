import { Redis } from "ioredis";
import { expect, inject, onTestFinished, test } from "vitest";
import { z } from "zod";
import { Cleanup } from "../../../libs/base/lifecycle.ts";
import { defineQueue } from "../../../libs/cluster/index.ts";
import { openRedisBackend } from "../../../libs/cluster/redis/backend.ts";
import { connectDatabase } from "../../../libs/store/index.ts";
import { hasRedis } from "../../support/programs.ts";
import { startRedis } from "../../support/redis-server.ts";
import { startRelay } from "../../support/relay.ts";
import { sql } from "../../support/sql.ts";
import { createStores } from "../../support/stores.ts";

async function openStores() {
  const stores = await createStores("postgres");
  onTestFinished(() => stores.close());
  return { url: stores.databaseUrl, ...(await stores.connect()) };
}

test("a consumer whose first connection is turned away works once there is room", async () => {
  const { url, cluster, logs } = await openStores();
  const allowConnections = (allow: boolean) =>
    sql(inject("postgresUrl"), `ALTER DATABASE ${new URL(url).pathname.slice(1)} ALLOW_CONNECTIONS ${allow}`);
  const queue = defineQueue({ name: "late", payload: z.string(), retry: { attempts: 1, delayMs: 0 } });
  const done: string[] = [];

  await allowConnections(false);
  const consumer = cluster.consume(queue, { concurrency: 1 }, async ({ payload }) => void done.push(payload));
  onTestFinished(() => consumer.stop());
  await expect.poll(() => JSON.stringify(logs)).toContain("not currently accepting connections");
  await allowConnections(true);

  await expect.poll(() => cluster.queue(queue).add("job", { id: "job" })).toBeUndefined();
  await expect.poll(() => done).toEqual(["job"]);
});

test("a connection that goes silent is given up, with its transaction", async () => {
  const { url, log } = await openStores();
  const db = connectDatabase(url, log, { silenceMs: 1000 });
  onTestFinished(() => db.$disconnect());

  const hanging = db.$transaction(async (tx) => {
    await tx.optOut.create({ data: { guildId: "1", userId: "abandoned" } });
    await tx.$executeRaw`SELECT pg_sleep(60)`;
  });
  await expect(hanging).rejects.toThrow("no answer");
  await db.optOut.create({ data: { guildId: "1", userId: "kept" } });
  expect(await sql(url, "SELECT user_id FROM opt_outs")).toEqual([{ user_id: "kept" }]);
});

test.runIf(hasRedis)(
  "Redis connections that go silent are replaced: for commands, jobs and events",
  async () => {
    const cleanup = new Cleanup();
    onTestFinished(() => cleanup.run());
    const redis = await startRedis();
    cleanup.defer(() => redis.close());
    const relay = await startRelay(redis.url);
    cleanup.defer(() => relay.close());
    const backend = await openRedisBackend(relay.url, () => {}, { silenceMs: 2000 });
    cleanup.defer(() => backend.close());

    const heard: unknown[] = [];
    await backend.listen({ onMessage: (text) => heard.push(text), onReconnect: () => heard.push("gap") });
    const queue = backend.createQueue("jobs");
    const worker = backend.createWorker("jobs", async ({ data }) => void heard.push(data), {
      drainDelay: 0.2,
      runRetryDelay: 100,
    });
    for (const part of [queue, worker]) part.on("error", () => {});
    cleanup.defer(() => Promise.all([worker.close(true), queue.close()]));
    await queue.add("job", "before");
    await expect.poll(() => heard).toContain("before");

    relay.silence();
    await expect.poll(() => backend.cache.get("missing")).toBeUndefined();
    await expect.poll(() => heard).toContain("gap");
    await Promise.all([backend.broadcast("event"), queue.add("job", "after")]);
    await expect.poll(() => heard).toEqual(expect.arrayContaining(["event", "after"]));
  },
);

test.runIf(hasRedis)(
  "jobs and limits go on when Redis forgets its scripts and the connection stays",
  async () => {
    const cleanup = new Cleanup();
    onTestFinished(() => cleanup.run());
    const redis = await startRedis();
    cleanup.defer(() => redis.close());
    const errors: unknown[] = [];
    const backend = await openRedisBackend(redis.url, (error) => errors.push(error));
    cleanup.defer(() => backend.close());
    const admin = new Redis(redis.url);
    cleanup.defer(() => admin.disconnect());
    const counter = backend.createCounter({ keyPrefix: "count", points: 10, duration: 60 });
    const queue = backend.createQueue("jobs");
    cleanup.defer(() => queue.close());
    const worker = backend
      .createWorker("jobs", async () => {}, {})
      .on("error", (error) => errors.push(error));
    cleanup.defer(() => worker.close());

    for (const round of [1, 2, 3]) {
      await queue.add("job", {});
      expect(await counter.penalty("key", 1)).toMatchObject({ consumedPoints: round });
      await expect.poll(() => queue.getJobCountByTypes("completed")).toBe(round);
      await admin.script("FLUSH");
    }
    expect(errors).toEqual([]);
  },
);

test("queues in Postgres share their connections", async () => {
  const { url, cluster } = await openStores();
  const connections = async () =>
    (await sql(url, "SELECT FROM pg_stat_activity WHERE datname = current_database()")).length;
  const before = await connections();
  const queues = Array.from({ length: 12 }, (_, index) =>
    cluster.queue(
      defineQueue({ name: `q${index}`, payload: z.string(), retry: { attempts: 1, delayMs: 0 } }),
    ),
  );
  await Promise.all(queues.map((queue) => queue.add("job")));
  expect((await connections()) - before).toBeLessThan(queues.length);
});

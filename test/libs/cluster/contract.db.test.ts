import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { type Cluster, defineQueue, defineTopic, type Job, Postpone } from "../../../libs/cluster/index.ts";
import { backends, createStores, type Stores } from "../../support/stores.ts";

const payload = z.object({ text: z.string() });
type Payload = z.infer<typeof payload>;

const newQueue = (options = {}) =>
  defineQueue({ name: randomUUID(), payload, retry: { attempts: 2, delayMs: 10 }, ...options });

function gate() {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

describe.each(backends)("the cluster on %s", (backend) => {
  let stores: Stores;
  let one: Awaited<ReturnType<Stores["connect"]>>;
  let other: typeof one;

  beforeAll(async () => {
    stores = await createStores(backend);
    [one, other] = await Promise.all([stores.connect(), stores.connect()]);
  });
  afterAll(() => stores.close());

  function record(
    queue: ReturnType<typeof newQueue>,
    handle: (job: Job<Payload>) => unknown = () => {},
    { cluster = other.cluster as Cluster, concurrency = 1 } = {},
  ) {
    const jobs: Job<Payload>[] = [];
    const consumer = cluster.consume(queue, { concurrency }, async (job) => {
      jobs.push(job);
      await handle(job);
    });
    onTestFinished(() => consumer.stop());
    return { jobs, texts: () => jobs.map((job) => job.payload.text) };
  }

  test("runs jobs by priority, once to an id, and not those withdrawn", async () => {
    const definition = newQueue();
    const queue = one.cluster.queue(definition);
    await queue.add({ text: "last" }, { priority: 9 });
    await queue.add({ text: "first" }, { priority: 1, id: "a" });
    await queue.add({ text: "repeated id" }, { priority: 1, id: "a" });
    await queue.add({ text: "withdrawn" }, { priority: 2, id: "b" });
    await queue.add({ text: "middle" }, { priority: 3, deduplication: { id: "c" } });
    await queue.add({ text: "duplicate" }, { priority: 3, deduplication: { id: "c" } });
    expect(await queue.withdraw("b")).toBe(true);
    expect(await queue.waiting()).toBe(3);
    expect(await one.metrics.metrics()).toContain(
      `guildbrief_queue_jobs{queue="${definition.name}",state="waiting"} 3`,
    );

    await expect.poll(record(definition).texts).toEqual(["first", "middle", "last"]);
    expect(await queue.withdraw("a")).toBe(false);
  });

  test("carries text that Postgres can't store as it is", async () => {
    const definition = newQueue();
    await one.cluster.queue(definition).add({ text: "a\0b\ud83d" });
    await expect.poll(record(definition).texts).toEqual(["ab\ufffd"]);
  });

  test("retries a failure, counts no attempt for a postponement, and stores no error text", async () => {
    const definition = newQueue();
    const { jobs } = record(definition, () => {
      throw jobs.length === 1 ? new Postpone(10) : new Error("something a member wrote");
    });
    await one.cluster.queue(definition).add({ text: "x" }, { id: "job" });

    const stored = one.cluster.inspect(definition.name) as any;
    await expect.poll(() => stored.getJobState("job")).toBe("failed");
    expect(jobs.map((job) => [job.attempt, job.isLastAttempt, job.isRerun])).toEqual([
      [1, false, false],
      [1, false, true],
      [2, true, true],
    ]);
    expect(JSON.stringify(await stored.getJob("job"))).not.toContain("member wrote");
  });

  test("keeps to a queue's limit across processes", async () => {
    const definition = newQueue({ globalConcurrency: 2 });
    const { opened, open } = gate();
    const here = record(definition, () => opened, { cluster: one.cluster, concurrency: 5 });
    const there = record(definition, () => opened, { concurrency: 5 });
    const started = () => here.jobs.length + there.jobs.length;
    const queue = one.cluster.queue(definition);
    await expect.poll(() => (one.cluster.inspect(definition.name) as any).getGlobalConcurrency()).toBe(2);
    for (const text of "abcde") await queue.add({ text });

    await expect.poll(started).toBe(2);
    expect(await queue.waiting()).toBe(3);
    open();
    await expect.poll(started).toBe(5);
  });

  test("repeats a schedule at its offset into the interval, until it is removed", async () => {
    const definition = newQueue();
    const queue = one.cluster.queue(definition);
    const { jobs } = record(definition);
    await queue.schedule("often", { everyMs: 200 }, { text: "tick" });
    await queue.schedule(
      "hourly",
      { everyMs: 3_600_000, offsetMs: (Date.now() + 600_000) % 3_600_000 },
      { text: "no" },
    );
    await expect.poll(() => jobs.length).toBeGreaterThan(1);

    await queue.unschedule("often");
    expect(await queue.scheduleIds()).toEqual(["hourly"]);
    const [hourly] = await one.cluster.inspect(definition.name).getJobSchedulers();
    expect(Math.round((hourly!.next! - Date.now()) / 60_000)).toBe(10);
    expect(jobs.map((job) => job.payload.text)).not.toContain("no");
  });

  test("gives a lock to one holder at a time", async () => {
    const [held, release] = [gate(), gate()];
    const first = one.cluster.locks.withLock("door", { waitMs: 0 }, async () => {
      held.open();
      await release.opened;
      throw new Error("failed while holding it");
    });
    await held.opened;
    for (const { cluster } of [one, other]) {
      expect(await cluster.locks.withLock("door", { waitMs: 30 }, async () => 1)).toEqual({
        acquired: false,
      });
    }

    const second = other.cluster.locks.withLock("door", { waitMs: 5000 }, async () => 2);
    release.open();
    await expect(first).rejects.toThrow("failed while holding it");
    expect(await second).toEqual({ acquired: true, value: 2 });
  });

  test("frees the lock of a holder that is cut off, and tells the holder", async () => {
    const doomed = await stores.connect({}, { leaseMs: 300 });
    const held = gate();
    const holding = doomed.cluster.locks.withLock("abandoned", { waitMs: 0 }, (lost) => {
      held.open();
      return new Promise((resolve) => lost.addEventListener("abort", () => resolve("told")));
    });
    await held.opened;
    await doomed.close();

    const next = await other.cluster.locks.withLock(
      "abandoned",
      { waitMs: 10_000 },
      async () => "taken over",
    );
    expect(next).toEqual({ acquired: true, value: "taken over" });
    expect(await holding).toEqual({ acquired: true, value: "told" });
  });

  test("shares a limit, and charges nothing for a refusal", async () => {
    const options = { name: "test", points: 10, windowSeconds: 60 };
    const [here, there] = [one.cluster.limiter(options), other.cluster.limiter(options)];
    expect(await here.take("guild", 6)).toEqual({ ok: true, used: 6 });
    expect(await there.take("guild", 6)).toEqual({ ok: false, retryAfterMs: expect.any(Number) });
    expect(await there.take("guild", 4)).toEqual({ ok: true, used: 10 });

    await here.adjust("guild", -25);
    expect(await there.used("guild")).toBe(0);
    const racing = await Promise.all(
      Array.from({ length: 30 }, (_, i) => (i % 2 ? here : there).take("race")),
    );
    expect(racing.filter(({ ok }) => ok)).toHaveLength(10);
  });

  test("shares cached bytes until they expire or are deleted", async () => {
    const bytes = Buffer.from([0, 255, 1]);
    await one.cluster.cache.set("kept", bytes, 60_000);
    await one.cluster.cache.set("brief", bytes, 50);
    expect(await other.cluster.cache.get("kept")).toEqual(bytes);
    await expect.poll(() => other.cluster.cache.get("brief")).toBeUndefined();
    await one.cluster.cache.delete("kept");
    expect(await other.cluster.cache.get("kept")).toBeUndefined();
  });

  test("delivers each event once to every process, reports a gap, and works on after an outage", async () => {
    const topic = defineTopic({ name: "news", payload });
    const heard = { one: [] as string[], other: [] as string[] };
    let gaps = 0;
    await one.cluster.events.subscribe(topic, { onEvent: ({ text }) => heard.one.push(text) });
    await other.cluster.events.subscribe(topic, {
      onEvent: ({ text }) => heard.other.push(text),
      onGap: () => gaps++,
    });
    const definition = newQueue();
    const { texts } = record(definition);
    const queue = one.cluster.queue(definition);
    await queue.add({ text: "before" });
    await one.cluster.events.publish(topic, { text: "before" });
    await expect.poll(() => [...heard.other, ...texts()]).toEqual(["before", "before"]);

    await stores.dropConnections();
    await stores.redis?.kill();
    await stores.redis?.start();
    await expect.poll(() => gaps).toBeGreaterThan(0);
    await expect.poll(() => one.cluster.checkQueueing()).toBeUndefined();
    await one.cluster.events.publish(topic, { text: "after" });
    await expect.poll(() => queue.add({ text: "after" }, { id: "after" })).toBeUndefined();
    await expect.poll(() => heard).toEqual({ one: ["before", "after"], other: ["before", "after"] });
    await expect.poll(texts, { timeout: 40_000 }).toContain("after");
  });
});

import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { openHosting, refreshQueue, requestPushRefresh } from "../../../libs/hosting/index.ts";
import { backends } from "../../support/stores.ts";
import { BUILT_IN, EAGER_UPKEEP, metric, type Scene, startScene, systemPrompt } from "./scene.ts";

describe.each(backends)("on %s", (backend) => {
  let scene: Scene;
  beforeAll(async () => {
    scene = await startScene({
      backend,
      roles: ["fetcher", "resolver", "gateway"],
      options: { fetcher: EAGER_UPKEEP },
    });
  });
  afterAll(() => scene.close());

  const scheduleIds = () => scene.services.cluster.queue(refreshQueue).scheduleIds();

  test("a summary is written with the guild's prompts, and names their commit", async () => {
    const repo = scene.addRepository("Speak like a pirate.");
    const { guild, set } = scene.addGuild();
    const commit = repo.head().slice(0, 7);
    const reply = await set(repo.url);
    expect(reply).toContain("Schema v1, with 2 prompt files and 2 routes.");
    expect(reply).toContain(commit);

    guild.general.fill(5, (index) => `We ship release ${index} on Friday.`);
    const summary = await guild.owner.run("summarize").reply();
    expect(JSON.stringify(scene.model.requests.at(-1))).toContain("Speak like a pirate.");
    expect(summary.text).toContain(commit);
  });

  test("a source costs four requests when new, however many guilds share it, and four for an edit", async () => {
    const repo = scene.addRepository("First.");
    const servers = Array.from({ length: 6 }, scene.addGuild);
    const spellings = [repo.url, repo.fullName.toUpperCase(), `${repo.url}/tree/main`];
    await Promise.all(servers.map((server, index) => server.set(spellings[index % 3]!)));
    const endpoints = () => scene.requestsTo(repo).map(({ endpoint, status }) => `${endpoint} ${status}`);
    expect(endpoints()).toEqual(["repository 200", "head 200", "tree 200", "tarball 302"]);

    const snapshots = await Promise.all(
      servers.map(async ({ id }) => (await scene.hosting.promptsFor(id)).snapshot),
    );
    expect(snapshots[0]).toBeDefined();
    expect(new Set(snapshots).size).toBe(1);

    scene.github.clearRequests();
    await servers[0]!.refresh();
    expect(endpoints()).toEqual(["head 304"]);

    scene.github.clearRequests();
    repo.commit(systemPrompt("Second."));
    await requestPushRefresh(scene.services, { repository: repo, ref: "refs/heads/main" });
    for (const server of servers) await server.gets("Second.");
    expect(endpoints()).toEqual(["head 200", "repository 200", "tree 200", "blob 200"]);
  });

  test("a push that moves to another schema version is served, and logged with it", async () => {
    const { repo, server } = await scene.connected("First.");
    repo.commit({ "schema-version": "v2", ...systemPrompt("Second.") });
    await server.refresh();
    await server.gets("Second.");
    const taken = scene.services.logs.filter((log) => log.schemaVersion && log.repository === repo.fullName);
    expect(taken.map(({ schemaVersion }) => schemaVersion)).toEqual(["v1", "v2"]);
  });

  test("warm prompts are served without a query", async () => {
    const { server } = await scene.connected("Warm.");
    await server.gets("Warm.");
    const unconfigured = scene.addGuild();
    await unconfigured.gets(BUILT_IN);

    const reads = [
      vi.spyOn(scene.worker.db.subscription, "findUnique"),
      vi.spyOn(scene.worker.cluster.cache, "get"),
    ];
    expect((await server.served()).text).toBe("Warm.");
    expect((await unconfigured.served()).text).toBe(BUILT_IN);
    for (const read of reads) expect(read).not.toHaveBeenCalled();

    // The spy does see a guild that isn't warm.
    await scene.addGuild().served();
    expect(reads[0]).toHaveBeenCalledOnce();
    vi.restoreAllMocks();
  });

  test("of several workers that want a snapshot at once, one reads Postgres if Redis can serve the rest", async () => {
    const { server } = await scene.connected("Shared.");
    const processes = await Promise.all([1, 2, 3].map(() => scene.stores.connect(scene.env)));
    const workers = await Promise.all(processes.map((services) => openHosting(services)));
    await scene.services.cluster.cache.delete(`snapshot:${(await server.status()).latest.snapshotId}`);

    await Promise.all(workers.map((worker) => worker.promptsFor(server.id)));
    const hits = async (tier: string) => {
      const counts = await Promise.all(
        processes.map((each) => metric(each, "prompt_cache_hits_total", { tier })),
      );
      return counts.reduce((sum, count) => sum + count);
    };
    expect([await hits("db"), await hits("redis")]).toEqual(backend === "redis" ? [1, 2] : [3, 0]);
    await Promise.all(workers.map((worker) => worker.close()));
  });

  test("a source has one schedule, which goes when its last guild does", async () => {
    const { server } = await scene.connected("Scheduled.");
    const { sourceId } = await server.status();
    expect(await scheduleIds()).toContain(`${sourceId}-${15 * 60_000}`);

    const question = server.guild.owner.run("prompt config clear");
    await question.reply();
    question.click("Confirm");
    await server.gets(BUILT_IN);
    await expect.poll(scheduleIds).not.toContain(`${sourceId}-${15 * 60_000}`);
  });

  test("polling finds a push that no webhook announced, even after the schedules are lost", async () => {
    await scene.services.db.subscription.deleteMany();
    const { repo, server } = await scene.connected("Before.");
    await scene.stopRole("fetcher");
    const fetcher = await scene.startFetcher({ intervalMs: 400 });
    await expect.poll(scheduleIds).toEqual([`${(await server.status()).sourceId}-400`]);
    repo.commit(systemPrompt("Polled."));
    await server.gets("Polled.");

    if (scene.stores.redis) await scene.stores.redis.wipe();
    else await scene.services.cluster.queue(refreshQueue).unschedule((await scheduleIds())[0]!);
    repo.commit(systemPrompt("Rebuilt."));
    await server.gets("Rebuilt.");
    await fetcher.stop();
  });

  test("a worker that was cut off from events reads its guilds again", async () => {
    await scene.startFetcher();
    const { server } = await scene.connected("Unannounced.");
    await server.gets("Unannounced.");
    await scene.services.db.subscription.delete({ where: { guildId: server.id } });
    expect((await server.served()).text).toBe("Unannounced.");

    if (scene.stores.redis) {
      await scene.stores.redis.kill();
      await scene.stores.redis.start();
    } else await scene.stores.dropConnections();
    await server.gets(BUILT_IN);
  });
});

import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { createDiscord } from "../../../libs/discord/index.ts";
import { changeGuildToken, forgetGuild, openHosting } from "../../../libs/hosting/index.ts";
import { sendNotices } from "../../../libs/bot/admin/index.ts";
import { prune } from "../../../libs/hosting/upkeep/prune.ts";
import { anyBackend } from "../../support/stores.ts";
import { BUILT_IN, metric, type Scene, startScene, systemPrompt } from "./scene.ts";

const HOUR_MS = 3_600_000;

let scene: Scene;
beforeAll(async () => {
  // The tests run the upkeep themselves, and so know when it has had its chance.
  scene = await startScene({ backend: anyBackend });
});
afterEach(() => {
  scene.github.heal();
  vi.restoreAllMocks();
});
afterAll(() => scene.close());

const hoursAgo = (hours: number) => new Date(Date.now() - hours * HOUR_MS);

describe("notices", () => {
  const sweep = () => sendNotices(scene.worker, createDiscord(scene.worker), new AbortController().signal);
  const aDayPasses = (guildId: string) =>
    scene.services.db.guildConfig.update({ where: { guildId }, data: { noticedAt: hoursAgo(24.1) } });

  test("go to those who opted in, with the fix, once a day at most", async () => {
    const { repo, server } = await scene.connected("Good.");
    const silent = scene.addGuild();
    await silent.set(repo.url);
    const { general } = server.guild;
    await server.run("config notify", { channel: general });
    await sweep();
    expect(general.posts).toEqual([]);

    repo.commit({ "system/brief.md": "x ".repeat(30_000) });
    await server.refresh();
    await Promise.all([sweep(), sweep()]);
    expect(general.posts).toHaveLength(1);
    expect(general.posts[0]!.text).toMatch(/Push a fix.*system\/brief.md.*50 KB/s);

    scene.github.delete(repo);
    await server.refresh();
    await sweep();
    expect(general.posts).toHaveLength(1);

    await aDayPasses(server.id);
    await sweep();
    expect(general.posts[1]!.text).toContain("doesn't exist");

    await server.run("config notify", { enabled: false });
    await aDayPasses(server.id);
    await sweep();
    expect(general.posts).toHaveLength(2);
    expect([silent.guild.general.posts, silent.guild.owner.dms]).toEqual([[], []]);
  });

  test("tell of an outage only after half an hour, and survive one at Discord", async () => {
    const { repo, server } = await scene.connected("Good.");
    await server.run("config notify");
    scene.github.fail({ status: 500 }, { repository: repo });
    await server.refresh();
    await sweep();
    expect(server.guild.owner.dms).toEqual([]);

    await scene.services.db.subscription.update({
      where: { guildId: server.id },
      data: { errorSince: hoursAgo(0.6) },
    });
    await server.refresh();
    const heal = scene.discord.inject({ route: "POST /users/@me/channels", status: 503 });
    await expect(sweep()).rejects.toThrow("Discord isn't answering");
    heal();
    await sweep();
    expect(server.guild.owner.dms.map(({ text }) => text)).toEqual([
      expect.stringContaining("GitHub can't be reached"),
    ]);
  });

  test("by DM stop when their reader no longer manages the guild", async () => {
    const { repo, server } = await scene.connected("Good.");
    const roles = [server.guild.addRole({ name: "admins", permissions: ["Administrator"] })];
    const admin = server.guild.addMember({ name: "admin", roles });
    await server.run("config notify", {}, admin);
    scene.github.delete(repo);
    await server.refresh();
    await sweep();
    expect(admin.dms).toHaveLength(1);

    admin.setRoles([]);
    await aDayPasses(server.id);
    await sweep();
    expect(admin.dms).toHaveLength(1);
    expect(await server.run("audit")).toContain("The bot changed where notices go: off");
  });

  test("aren't set for a channel where the bot can't post", async () => {
    const server = scene.addGuild();
    const channel = server.guild.addChannel({ name: "read-only" });
    channel.overwrite(server.guild.bot, { deny: ["SendMessages"] });
    expect(await server.run("config notify", { channel })).toContain("without Send Messages");
    expect(await server.run("config view")).toContain("**Notices:** off");
  });
});

test("pruning keeps ten versions, then fewer to fit its bound, and never a live or pinned one", async () => {
  const { db } = scene.services;
  const { repo, server } = await scene.connected("Version 0.");
  const follower = scene.addGuild();
  await follower.set(repo.url);
  await server.run("config pin", { ref: repo.head() });
  for (let version = 1; version <= 12; version++) {
    repo.commit(systemPrompt(`Version ${version}.`));
    await server.refresh();
  }
  const where = { repositoryId: String(repo.id) };
  await db.promptSnapshot.updateMany({ where, data: { usedAt: hoursAgo(1) } });
  const entry = { guildId: server.id, actor: "1", action: "refresh", detail: "", outcome: "applied" };
  await db.configChange.createMany({ data: Array.from({ length: 520 }, () => entry) });

  await prune(scene.worker);
  expect(await db.promptSnapshot.count({ where })).toBe(11);
  expect(await db.configChange.count({ where: { guildId: server.id } })).toBe(500);

  await prune(await scene.stores.connect({ ...scene.env, GUILDBRIEF_SNAPSHOT_HISTORY_MB: "0" }));
  expect(await db.promptSnapshot.count({ where })).toBe(2);
  await server.gets("Version 0.");
  await follower.gets("Version 12.");
});

test("a guild that is forgotten leaves nothing behind, but what another guild uses", async () => {
  const { db } = scene.services;
  const { repo, server } = await scene.connected("Shared.");
  const other = scene.addGuild();
  await other.set(repo.url);
  await changeGuildToken(scene.services, server.id, scene.github.addToken());
  await server.run("cache refresh");
  await server.gets("Shared.");
  const where = { guildId: server.id };
  await expect.poll(() => db.promptUsage.count({ where })).toBe(1);

  await forgetGuild(scene.services, server.id);
  await server.gets(BUILT_IN);
  await other.gets("Shared.");
  const tables = [
    db.guildConfig,
    db.subscription,
    db.delivery,
    db.configChange,
    db.promptUsage,
    db.guildToken,
  ];
  expect(await Promise.all(tables.map((table: any) => table.count({ where })))).toEqual([0, 0, 0, 0, 0, 0]);

  await forgetGuild(scene.services, other.id);
  const ofRepository = { where: { repositoryId: String(repo.id) } };
  expect([await db.promptSource.count(ofRepository), await db.promptSnapshot.count(ofRepository)]).toEqual([
    0, 0,
  ]);
});

test("memory holds no more snapshots than fit, and gets the others back when they are wanted", async () => {
  const bulk = (name: string) =>
    Object.fromEntries(
      Array.from({ length: 15 }, (_, index) => [`bulk/${index}.md`, `${name} line\n`.repeat(4000)]),
    );
  const [first, second] = [
    await scene.connected("A.", { files: bulk("aaaaa") }),
    await scene.connected("B.", { files: bulk("bbbbb") }),
  ];
  const small = await scene.stores.connect({ ...scene.env, GUILDBRIEF_SNAPSHOT_MEMORY_MB: "1" });
  const hosting = await openHosting(small);
  for (const { server } of [first, second, first])
    expect((await hosting.promptsFor(server.id)).snapshot).toBeDefined();

  expect(hosting.figures()).toMatchObject({ guilds: 2, snapshots: 1 });
  expect(await metric(small, "prompt_cache_size_bytes", { tier: "memory" })).toBe(hosting.figures().bytes);
  expect(await metric(small, "prompt_cache_hits_total", { tier: "memory" })).toBe(0);
  await hosting.close();
});

test("without Postgres, a guild keeps the prompts it had, and one that had none gets the built-in ones", async () => {
  const [warm, cold] = [await scene.connected("Warm."), await scene.connected("Cold.")];
  await warm.server.gets("Warm.");
  const read = vi
    .spyOn(scene.worker.db.subscription, "findUnique")
    .mockRejectedValue(new Error("no connection"));
  await warm.server.run("config manager");
  await expect.poll(async () => (await warm.server.served(), read.mock.calls.length)).toBeGreaterThan(0);

  await warm.server.gets("Warm.");
  await cold.server.gets(BUILT_IN, "unreadable");
  read.mockRestore();
  await cold.server.gets("Cold.");
});

test("one failed read doesn't cost a guild its prompts", async () => {
  const { server } = await scene.connected("Cold.");
  const read = vi
    .spyOn(scene.worker.db.subscription, "findUnique")
    .mockRejectedValueOnce(new Error("no connection"));
  expect(await server.served()).toMatchObject({ fallback: undefined });
  expect(read.mock.settledResults[0]!.type).toBe("rejected");
  read.mockRestore();
});

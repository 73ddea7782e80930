import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import {
  forgetGuild,
  readExperiment,
  readVerdicts,
  requestPushRefresh,
} from "../../../libs/hosting/index.ts";
import { prune } from "../../../libs/hosting/upkeep/prune.ts";
import { sql } from "../../support/sql.ts";
import { EAGER_UPKEEP, type Scene, startScene, systemPrompt } from "./scene.ts";

const CHAT = "[2025-03-20 09:00] heron: I am still waiting for my zeppelin.";
const evals = (word: string) => ({
  "evals/chat.txt": CHAT,
  "evals/a.yaml": `tests:
    - description: names who waits
      transcript: evals/chat.txt
      assert: [{ type: route, value: system/default.md }, { type: icontains, value: ${word} }]`,
});

let scene: Scene;
beforeAll(async () => {
  const env = { GUILDBRIEF_MODEL_RETRIES: "0" };
  scene = await startScene({
    roles: ["fetcher", "gateway", "resolver"],
    env,
    options: { fetcher: EAGER_UPKEEP },
  });
});
beforeEach(() => scene.model.reset());
afterAll(() => scene.close());

async function gated(url: string) {
  const server = scene.addGuild();
  await server.set(url);
  expect(await server.run("config gate", { enabled: true })).toContain("The gate is on");
  const verdict = async () => (await readVerdicts(scene.services.db, server.id))[0];
  const told = () => server.guild.owner.dms.map(({ text }) => text).join("\n");
  return { ...server, told, verdict };
}

test("a push that fails reaches the server by no road, and its fix goes live", async () => {
  const repo = scene.addRepository("Good.");
  const [server, ungated] = [await gated(repo.url), scene.addGuild()];
  await ungated.set(repo.url);
  scene.model.next("Heron waits. [m1]");
  repo.commit({ ...systemPrompt("Bad."), ...evals("otter") });
  await server.refresh();
  await expect.poll(server.verdict).toMatchObject({ outcome: "failed", commit: repo.head() });
  await expect.poll(server.told).toMatch(/names who waits.*icontains.*otter/);
  await ungated.gets("Bad.");

  await server.refresh();
  expect(await server.run("cache refresh")).toContain("failed its evals");
  expect(await server.set(repo.url)).toContain("failed its evals");
  expect(await server.run("config pin", { ref: repo.head() })).toContain("Not pinned");
  await server.run("config rollback", { commit: repo.head() });
  expect(await server.status()).toMatchObject({ pin: undefined });
  expect((await server.status()).latest.commit).not.toBe(repo.head());
  await server.gets("Good.");

  repo.commit(evals("heron"));
  await server.refresh();
  await server.gets("Bad.");
  expect(scene.model.requests).toHaveLength(1);

  const rows = (table: string) => sql(scene.stores.databaseUrl, `SELECT * FROM ${table}`);
  const cached = (await rows("cluster_cache")).flatMap((row) => Object.values(row).map(String)).join();
  expect(cached).toContain("evals:");
  expect(cached).not.toContain(Buffer.from(CHAT).toString("base64"));
  expect(await server.run("config view")).toContain("passed its evals");
});

test("an outage or a spent share of the budget postpones the verdict", async () => {
  const repo = scene.addRepository("First.");
  const server = await gated(repo.url);
  scene.model.next({ fault: "overloaded" }, "Heron waits. [m1]");
  repo.commit({ ...systemPrompt("Second."), ...evals("heron") });
  await server.refresh();
  await expect.poll(server.verdict).toMatchObject({ outcome: "pending", postponed: { cause: "model" } });
  await server.gets("First.");
  await server.run("cache refresh");
  await server.gets("Second.");

  const where = { guildId: `${server.id}:evals` };
  await scene.services.db.modelSpend.updateMany({ where, data: { nanodollars: 1e12 } });
  repo.commit(systemPrompt("Third."));
  await server.refresh();
  await expect.poll(server.verdict).toMatchObject({ outcome: "pending", postponed: { cause: "budget" } });
  await server.run("config gate", { enabled: false });
  await server.gets("Third.");
});

test("a push with no evals goes live, and the admin is told that nothing was tested", async () => {
  const repo = scene.addRepository("First.");
  const server = await gated(repo.url);
  repo.commit(systemPrompt("Second."));
  await server.refresh();
  await server.gets("Second.");
  await expect.poll(server.told).toContain("nothing was tested");
});

test("a parent's push is held by its child's evals", async () => {
  const parent = scene.addRepository("First.");
  const child = scene.github.createRepository("acme/gated-child", {
    files: { extends: parent.fullName, ...evals("heron") },
  });
  const server = await gated(child.url);
  scene.model.next("Nobody waits. [m1]");
  parent.commit(systemPrompt("Second."));
  const [owner = "", name = ""] = parent.fullName.split("/");
  const push = { repository: { owner, name, id: 0 }, ref: "refs/heads/main", guildId: server.id };
  await requestPushRefresh(scene.services, push);
  await expect.poll(server.verdict).toMatchObject({ outcome: "failed" });
  await server.gets("First.");
});

test("a push to an experiment's branch reaches no member until its evals pass", async () => {
  const repo = scene.addRepository("Live.");
  const server = await gated(repo.url);
  repo.setBranch("try", repo.head());
  const push = async (files) => {
    const commit = repo.commit(files, { branch: "try" });
    await server.run("cache refresh");
    return commit;
  };
  const served = async () => (await readExperiment(scene.services.db, server.id))?.version?.commit;
  await push(systemPrompt("Branch."));
  await server.run("experiment start", { branch: "try" });

  scene.model.next("Heron waits. [m1]");
  const bad = await push({ ...systemPrompt("Bad."), ...evals("otter") });
  await expect.poll(server.verdict).toMatchObject({ outcome: "failed", commit: bad });
  await expect.poll(server.told).toMatch(/names who waits.*icontains.*otter/);
  expect(await served()).toBeUndefined();
  expect(await server.run("experiment status")).toMatch(/paused[^]*haven't passed/);
  expect((await server.status()).verdict).toBeUndefined();

  const fixed = await push(evals("heron"));
  await expect.poll(served).toBe(fixed);
  const worse = await push({ PATH: "system/other.md", "system/other.md": "Worse." });
  await expect.poll(server.verdict).toMatchObject({ outcome: "failed", commit: worse });
  await server.run("config gate", { enabled: false });
  await expect.poll(served).toBe(worse);
  await server.gets("Live.");
});

test("a server keeps its last 30 verdicts and those that still matter, and erasure takes them all", async () => {
  const repo = scene.addRepository("First.");
  const server = await gated(repo.url);
  const { db } = scene.services;
  const { snapshotId, commit: live } = (await server.status()).latest;
  const recent = Array.from({ length: 30 }, (_, index) => `recent${index}`);
  const data = [...recent, "old", "held", live].map((commit, age) => ({
    guildId: server.id,
    snapshotId,
    commit,
    outcome: "failed",
    isHeld: commit === "held",
    createdAt: new Date(Date.now() - 1000 * (age + 1)),
  }));
  await db.verdict.createMany({ data });
  await prune(scene.services);
  expect((await readVerdicts(db, server.id)).map(({ commit }) => commit)).toEqual([...recent, "held", live]);

  // What the server sets up after the erasure was asked for stays, so its subscription can't take them along.
  const askedAt = new Date();
  await server.set(repo.url);
  await forgetGuild(scene.services, server.id, askedAt);
  const where = { guildId: server.id };
  const counts = [db.subscription.count({ where }), db.gate.count({ where }), db.verdict.count({ where })];
  expect(await Promise.all(counts)).toEqual([1, 0, 0]);
});

test("with no model, the routes decide", async () => {
  await scene.stopRole("resolver");
  await scene.startRole("resolver", { GUILDBRIEF_MODEL: "extractive" });
  const repo = scene.addRepository("First.", { files: evals("otter") });
  const server = await gated(repo.url);
  repo.commit(systemPrompt("Second."));
  await server.refresh();
  await server.gets("Second.");
  repo.commit({ PATH: "system/other.md", "system/other.md": "Third." });
  await server.refresh();
  await expect.poll(server.verdict).toMatchObject({ outcome: "failed" });
  await server.gets("Second.");
});

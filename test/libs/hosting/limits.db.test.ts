import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import {
  AllowanceSpent,
  changeGuildToken,
  refreshSource,
  openRefresher,
  refreshQueue,
  requestRefresh,
} from "../../../libs/hosting/index.ts";
import { anyBackend } from "../../support/stores.ts";
import { EAGER_UPKEEP, metric, type Scene, startScene, systemPrompt } from "./scene.ts";

const MINUTE_MS = 60_000;

let scene: Scene;
const running: { stop(): Promise<void> }[] = [];

beforeAll(async () => {
  const env = { GUILDBRIEF_GUILD_GITHUB_REQUESTS: undefined };
  scene = await startScene({ backend: anyBackend, roles: ["gateway"], env });
});
afterEach(async () => {
  vi.useRealTimers();
  scene.github.heal();
  await Promise.all(running.splice(0).map((fetcher) => fetcher.stop()));
  await scene.services.db.subscription.deleteMany();
});
afterAll(() => scene.close());

async function startFetcher(...options: Parameters<Scene["startFetcher"]>) {
  const fetcher = await scene.startFetcher(...options);
  running.push(fetcher);
  return fetcher;
}

const allowance = () =>
  scene.services.cluster.limiter({ name: "github-guild", points: 10, windowSeconds: 60 });

describe("ten requests a minute for each guild", () => {
  test("hold across workers, and the admin is told when to expect more", async () => {
    await Promise.all([startFetcher(), startFetcher()]);
    const { repo, server } = await scene.connected("Limited.");
    const replies = await Promise.all(Array.from({ length: 8 }, () => server.run("cache refresh")));
    expect(replies.filter((reply) => reply.includes("will run by itself"))).toHaveLength(2);
    expect(await server.run("config test")).toContain("Try again <t:");
    expect(scene.requestsTo(repo)).toHaveLength(10);
    await scene.connected("Another guild's.");
  });

  test("refuse a repository whose listing alone needs more, with a remedy", async () => {
    await startFetcher();
    const folders = Array.from({ length: 16 }, (_, index) => [`f${index % 8}/${index}.js`, "code"]);
    const repo = scene.addRepository("Vast.", { files: Object.fromEntries(folders) });
    const { treeEntries } = scene.github.limits;
    scene.github.limits.treeEntries = 15;
    const reply = await scene.addGuild().set(repo.url);
    scene.github.limits.treeEntries = treeEntries;
    expect(reply).toContain("keep them in a folder of their own");
  });

  test("don't stop a download that needs more, which resumes the next minute", async () => {
    await startFetcher();
    const { repo, server } = await scene.connected("Old.");
    const prompts = Array.from({ length: 12 }, (_, index) => [
      `channels/c${index}/system.md`,
      `Prompt ${index}`,
    ]);
    repo.commit({
      ...systemPrompt("New."),
      ...Object.fromEntries(prompts),
      ".gitattributes": "*.md export-ignore\n",
    });

    const refresher = openRefresher(scene.worker);
    const request = { sourceId: (await server.status()).sourceId, cause: "push" } as const;
    const nextMinute = async () => {
      await allowance().adjust(server.id, -(await allowance().used(server.id)));
      return refreshSource(refresher, request, scene.worker.log);
    };
    const caching = vi.spyOn(scene.worker.cluster.cache, "set");
    await expect(nextMinute()).rejects.toThrow(AllowanceSpent);
    await server.gets("Old.");
    // What it has so far may be an eval's transcript.
    const [[, kept]] = caching.mock.calls.filter(([key]) => key.includes("partial:"));
    expect(() => scene.worker.vault.open(String(kept))).not.toThrow();
    caching.mockRestore();
    await expect(nextMinute()).rejects.toThrow(AllowanceSpent);
    await nextMinute();
    await server.gets("New.");
    expect(scene.requestsTo(repo).filter(({ endpoint }) => endpoint === "blob")).toHaveLength(13);
    refresher.close();
  });
});

test("twenty fetches run at once in the whole cluster, and an admin's goes ahead of those that wait", async () => {
  await Promise.all([
    startFetcher({ github: { timeoutMs: MINUTE_MS } }),
    startFetcher({ github: { timeoutMs: MINUTE_MS } }),
  ]);
  const original = scene.addRepository("Busy.");
  const { db, cluster } = scene.services;
  const { server } = await scene.connected("Urgent.");
  const template = await db.subscription.findUniqueOrThrow({
    where: { guildId: server.id },
    include: { source: true },
  });

  const forks = Array.from({ length: 26 }, (_, index) =>
    scene.github.fork(original, `fork-${index}/prompts`),
  );
  const releases = forks.map((repository) => scene.github.fail("hang", { repository }));
  scene.github.clearRequests();
  for (const [index, { fullName }] of forks.entries()) {
    const { source, ...subscription } = template;
    const [guildId, sourceId] = [String(1000 + index), `${"0".repeat(10)}${index}`];
    await db.guildConfig.create({ data: { guildId } });
    await db.$transaction([
      db.promptSource.create({ data: { ...source, id: sourceId, repository: fullName, state: undefined } }),
      db.subscription.create({ data: { ...subscription, guildId, sourceId, errorProblems: [] } }),
    ]);
    await requestRefresh(cluster, { sourceId, cause: "retry" });
  }
  const waiting = () => cluster.queue(refreshQueue).waiting();
  await expect.poll(() => scene.github.requests.length).toBe(20);
  const reply = server.run("cache refresh");
  await expect.poll(waiting).toBe(7);

  // One slot frees up. Were it given to a background refresh, that would hang, and the admin with it.
  releases[forks.indexOf(scene.github.requests[0]!.repository!)]!();
  expect(await reply).toContain("Already up to date");
  expect(scene.github.peakConcurrency).toBe(20);
  await db.subscription.deleteMany();
});

test("a credential that keeps being refused rests for 1, 2, 4, 8 and then 15 minutes", async () => {
  const refresher = openRefresher(scene.worker);
  const credential = { kind: "guild", id: "refused" } as const;
  vi.useFakeTimers({ toFake: ["Date"] });
  const rests = [];
  for (let strike = 0; strike < 6; strike++) {
    const restMs = await refresher.limits.backOff(credential.id);
    await expect(refresher.limits.admit(credential, true)).rejects.toMatchObject({ retryAfterMs: restMs });
    rests.push(restMs / MINUTE_MS);
    vi.setSystemTime(Date.now() + restMs);
  }
  expect(rests).toEqual([1, 2, 4, 8, 15, 15]);
  refresher.close();
});

test("a credential makes at most 900 requests a minute, which is GitHub's secondary limit", async () => {
  const refresher = openRefresher(scene.worker);
  const credential = { kind: "guild", id: "busy" } as const;
  const minute = scene.services.cluster.limiter({
    name: "github-credential",
    points: 900,
    windowSeconds: 60,
  });
  await minute.adjust(credential.id, 899);

  await refresher.limits.admit(credential, true);
  await expect(refresher.limits.admit(credential, true)).rejects.toMatchObject({ reason: "rate-limited" });
  await refresher.limits.admit({ ...credential, id: "idle" }, true);
  refresher.close();
});

test("the last of a token's hourly quota is kept for admins", async () => {
  const GITHUB_TOKEN = scene.github.addToken({ hourlyLimit: 40 });
  await startFetcher({}, { GITHUB_TOKEN });
  const { repo, server } = await scene.connected("Old.");
  const headers = { authorization: `Bearer ${GITHUB_TOKEN}` };
  for (let used = 4; used < 38; used++)
    await fetch(`${scene.github.url}/repos/${repo.fullName}`, { headers });
  await server.refresh();

  await expect
    .poll(async () => (await server.refresh(), server.served()))
    .toMatchObject({ fallback: "rate-limited" });
  expect(await server.run("cache refresh")).toContain("Already up to date");
  expect(scene.requestsTo(repo).map(({ status }) => status)).not.toContain(403);
});

test("with no credential the operator is warned, and refreshes slow down and stop short of GitHub's limit", async () => {
  const { services } = await startFetcher(
    { ...EAGER_UPKEEP, intervalMs: 2 * MINUTE_MS },
    { GITHUB_TOKEN: undefined },
  );
  expect(services.logs).toContainEqual(
    expect.objectContaining({ level: 40, msg: expect.stringContaining("GITHUB_TOKEN") }),
  );
  const [{ repo, server }] = [await scene.connected("One."), await scene.connected("Two.")];
  const intervals = async () =>
    (await services.cluster.queue(refreshQueue).scheduleIds()).map((id) => id.split("-")[1]);
  await expect.poll(intervals).toEqual(["240000", "240000"]);

  const hour = services.cluster.limiter({ name: "github-anonymous", points: 60, windowSeconds: 3600 });
  expect(await hour.used("anonymous")).toBe(8);
  await hour.adjust("anonymous", 51);
  scene.github.clearRequests();
  await server.refresh();
  await server.gets("One.", "rate-limited");
  expect(await server.run("cache refresh")).toContain("Already up to date");
  expect(await server.run("cache refresh")).toContain("GitHub's limit on requests");
  expect(scene.requestsTo(repo)).toHaveLength(1);
});

test("the breaker opens on an outage, never on one guild's 404 or bad token, and closes by itself", async () => {
  const github = { timeoutMs: 1000, breaker: { minimumRequests: 2, resetMs: 500 } };
  const fetcher = await startFetcher({ ...EAGER_UPKEEP, github });
  const health = async () => (await fetcher.readiness!()).github;
  const careless = scene.addGuild();
  for (const name of ["a", "b"]) await careless.set(`acme/missing-${name}`);
  await changeGuildToken(scene.services, careless.id, "a-token-that-github-never-issued");
  for (const name of ["a", "b"])
    expect(await careless.set(`acme/${name}`)).toContain("authentication failed");
  expect(await health()).toMatchObject({ ready: true, status: "up", breaker: "closed" });
  expect(await metric(fetcher.services, "github_api_errors_total", { error_type: "404" })).toBe(2);

  const { repo, server } = await scene.connected("Old.");
  await allowance().adjust(server.id, -4);
  repo.commit(systemPrompt("New."));
  const heal = scene.github.fail("hang");
  const others = Array.from({ length: 10 }, (_, index) => scene.addGuild().set(`acme/unreachable-${index}`));
  await expect.poll(health).toMatchObject({ ready: true, status: "down", breaker: "open" });
  await server.refresh();
  await server.gets("Old.", "outage");
  expect(
    await metric(fetcher.services, "github_api_errors_total", { error_type: "timeout" }),
  ).toBeGreaterThan(0);

  heal();
  await Promise.all(others);
  await server.gets("New.");
  expect(await health()).toMatchObject({ status: "up", breaker: "closed" });
});

test("a command that no fetcher takes in time is answered all the same, and never applied later", async () => {
  const server = scene.addGuild();
  const repo = scene.addRepository("Too late.");
  const call = server.guild.owner.run("prompt config set", { repo_url: repo.url }, { ageMs: 14 * MINUTE_MS });
  expect((await call.reply()).text).toContain("That took too long");

  await startFetcher();
  await scene.connected("In time.");
  expect(scene.requestsTo(repo)).toEqual([]);
  expect(call.edits).toHaveLength(1);
  expect(await server.run("audit")).toContain("(failed)");
});

test("a missing repository is refused no sooner than a private one could be", async () => {
  await startFetcher({ refusalMs: 600 });
  const askedAt = Date.now();
  await scene.addGuild().set("acme/missing");
  expect(Date.now() - askedAt).toBeGreaterThanOrEqual(600);
});

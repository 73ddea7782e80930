import Fastify from "fastify";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { webhookRoutes } from "../../../apps/console/webhook.ts";
import { guildWebhookSecret, refreshQueue } from "../../../libs/hosting/index.ts";
import { metric, type Scene, startScene, systemPrompt } from "../../libs/hosting/scene.ts";
import { sendEvent, sendPush } from "../../stand-ins/github/index.ts";

const SECRET = "the operator's secret";

const http = Fastify({ forceCloseConnections: true });
let scene: Scene;
let url: string;

beforeAll(async () => {
  scene = await startScene({ env: { GITHUB_WEBHOOK_SECRET: SECRET } });
  await http.register(webhookRoutes(scene.services));
  url = `${await http.listen({ host: "127.0.0.1", port: 0 })}/webhooks/github`;
});
afterAll(async () => {
  await http.close();
  await scene.close();
});

const hookOf = async (guildId: string) => ({
  url: `${url}/${guildId}`,
  secret: await guildWebhookSecret(scene.services, guildId),
});

test("a signed push makes a commit live, as JSON or as a form, by the operator's hook or the guild's", async () => {
  const { repo, server } = await scene.connected("First.");
  const hooks = [
    { url, secret: SECRET },
    { ...(await hookOf(server.id)), form: true },
  ];

  for (const hook of hooks) {
    const text = `Pushed to ${hook.url}.`;
    repo.commit(systemPrompt(text), { message: "Füge 100% mehr + & 🎉 hinzu" });
    expect((await sendPush(repo, hook)).status).toBe(202);
    await server.gets(text);
  }
});

test("the payload is only a hint: GitHub says what the head is", async () => {
  const { repo, server } = await scene.connected("First.");
  const claimed = repo.commit(systemPrompt("Never merged."), { branch: "draft" });
  repo.commit(systemPrompt("Second."));
  const payload = {
    ref: "refs/heads/main",
    after: claimed,
    repository: { id: repo.id, full_name: repo.fullName },
  };

  await sendEvent("push", payload, { url, secret: SECRET });
  await expect.poll(() => server.served()).toMatchObject({ text: "Second.", commit: repo.head() });
});

test("a repository event brings a rename at once", async () => {
  const { repo, server } = await scene.connected("First.");
  scene.github.rename(repo, "acme/renamed");
  const payload = { action: "renamed", repository: { id: repo.id, full_name: repo.fullName } };

  await sendEvent("repository", payload, { url, secret: SECRET });
  await expect
    .poll(async () => (await scene.hosting.promptsFor(server.id)).origin?.repository)
    .toBe("acme/renamed");
});

test("a delivery that can't be queued is answered 503, so that GitHub lists it as failed", async () => {
  const { repo } = await scene.connected("First.");
  const queue = vi.spyOn(scene.services.cluster, "queue").mockImplementation(() => {
    throw new Error("no connection to redis://user:password@host");
  });

  const answer = await sendPush(repo, { url, secret: SECRET });
  queue.mockRestore();
  expect(answer.status).toBe(503);
  expect(await answer.text()).not.toContain("password");
  expect(scene.services.logs.map(({ msg }) => msg)).toContain("could not take a webhook delivery");
});

describe("with the queue watched", () => {
  type Connected = Awaited<ReturnType<Scene["connected"]>>;
  let ours: Connected;
  let theirs: Connected;
  const checked: string[] = [];

  beforeAll(async () => {
    ours = await scene.connected("Ours.");
    theirs = await scene.connected("Theirs.");
    await scene.stopRole("fetcher");
    const watcher = scene.services.cluster.consume(refreshQueue, { concurrency: 1 }, async ({ payload }) => {
      // An earlier delivery's rechecks may fall due at any moment.
      if (payload.kind === "check" && payload.cause === "push" && !payload.recheck)
        checked.push(payload.sourceId);
    });
    return () => watcher.stop();
  });

  /** Jobs run in order, so once a good delivery's has, any before it would have too. */
  async function expectNothingQueued() {
    await sendPush(ours.repo, { url, secret: SECRET });
    await expect.poll(() => checked).toContain((await ours.server.status()).sourceId);
    expect(checked.splice(0)).toHaveLength(1);
  }

  test("refuses what is unsigned or wrongly signed, and an unknown guild in the same words", async () => {
    const ourHook = await hookOf(ours.server.id);
    const theirHook = await hookOf(theirs.server.id);
    const answers = await Promise.all([
      sendPush(theirs.repo, { url }),
      sendPush(theirs.repo, { url, secret: "a guess" }),
      sendPush(theirs.repo, { url, secret: theirHook.secret }),
      sendPush(theirs.repo, { url: theirHook.url, secret: ourHook.secret }),
      sendPush(theirs.repo, { url: `${url}/42`, secret: SECRET }),
      sendPush(theirs.repo, { url: `${url}/%00`, secret: SECRET }),
      fetch(url, { method: "POST" }),
    ]);

    expect(answers.map(({ status }) => status)).toEqual(Array(7).fill(401));
    expect(new Set(await Promise.all(answers.map((answer) => answer.text()))).size).toBe(1);
    expect(
      await metric(scene.services, "guildbrief_webhook_deliveries_total", { outcome: "bad-signature" }),
    ).toBe(7);
    await expectNothingQueued();
  });

  test("a guild's secret is good for its own source only", async () => {
    expect((await sendPush(theirs.repo, await hookOf(ours.server.id))).status).toBe(202);
    await expectNothingQueued();
  });

  test("a ping, another event or branch, nonsense and an oversized push start no check", async () => {
    const hook = { url, secret: SECRET };
    const push = {
      ref: "refs/heads/main",
      repository: { id: theirs.repo.id, full_name: theirs.repo.fullName },
    };
    const statusOf = async (event: string, payload: object) => (await sendEvent(event, payload, hook)).status;

    expect(await statusOf("ping", { zen: "Keep it simple." })).toBe(200);
    expect(await statusOf("issues", push)).toBe(200);
    expect(await statusOf("push", { ...push, ref: "refs/heads/draft" })).toBe(202);
    expect(await statusOf("push", { ...push, repository: { id: 1, full_name: "a/\0" } })).toBe(400);
    const oversized = await http.inject({
      method: "POST",
      url: "/webhooks/github",
      payload: { ...push, padding: "x".repeat(5 * 2 ** 20) },
    });
    expect(oversized.statusCode).toBe(413);
    await expectNothingQueued();
  });
});

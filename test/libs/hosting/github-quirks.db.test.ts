import { afterAll, beforeAll, expect, test } from "vitest";
import { refreshQueue, requestPushRefresh } from "../../../libs/hosting/index.ts";
import { ALLOWED_GUILDS_FILE } from "../../../libs/prompts/index.ts";
import type { Repository } from "../../stand-ins/github/index.ts";
import { promptFiles, type Scene, startScene, systemPrompt } from "./scene.ts";

let scene: Scene;
let app: ReturnType<Scene["github"]["createApp"]>;
beforeAll(async () => {
  scene = await startScene({ roles: ["gateway"] });
  app = scene.github.createApp();
  await scene.startFetcher(
    {},
    { ...app.env, GITHUB_TOKEN: scene.github.addToken({ refusedBy: ["strict"] }) },
  );
});
afterAll(() => scene.close());

/** Commits, and returns what its webhook would say. */
function push(repository: Repository, text: string) {
  const before = repository.head();
  return { repository, ref: "refs/heads/main", before, after: repository.commit(systemPrompt(text)) };
}

const heads = (repo: Repository) => scene.requestsTo(repo).filter(({ endpoint }) => endpoint === "head");
const deliver = (webhook: Parameters<typeof requestPushRefresh>[1]) =>
  requestPushRefresh(scene.services, webhook);

test("the last of several pushes goes live though their webhooks come before GitHub shows it", async () => {
  const { repo, server } = await scene.connected("First.");
  const child = await scene.connected("Unused.", {
    files: { "schema-version": "v2", extends: repo.url, "system/default.md": null },
  });
  const webhooks = [push(repo, "Second."), push(repo, "Third.")];
  const catchUp = repo.lag();
  for (const webhook of webhooks) await deliver(webhook);
  for (const guild of [server, child.server]) await guild.gets("Second.");

  catchUp();
  for (const guild of [server, child.server]) await guild.gets("Third.");
  expect(await server.served()).toMatchObject({ commit: repo.head() });
});

test("a push that GitHub shows at once is not asked about again", async () => {
  const { repo, server } = await scene.connected("First.");
  const queue = scene.services.cluster.queue(refreshQueue);
  const earlier = await queue.uncompletedIds();
  scene.github.clearRequests();
  await deliver(push(repo, "Second."));
  const jobs = [...(await queue.uncompletedIds())].filter(
    (id) => !earlier.has(id) && !id.startsWith("repeat"),
  );
  await server.gets("Second.");
  await expect
    .poll(async () => [...(await queue.uncompletedIds())].some((id) => jobs.includes(id)))
    .toBe(false);
  expect(heads(repo)).toHaveLength(1);
});

test.each([401, 403, 500])("one %i to a request for the App's token costs nothing", async (status) => {
  const server = scene.addGuild();
  const repo = scene.addRepository("Secret.", { private: true, files: { [ALLOWED_GUILDS_FILE]: server.id } });
  app.install([repo]);
  const rejectOnce = () => scene.github.fail({ status }, { endpoint: "access-token", times: 1 });
  rejectOnce();
  expect(await server.set(repo.url)).toContain("Repository connected");

  scene.github.advanceClock(3_600_000);
  rejectOnce();
  repo.commit(systemPrompt("Renewed."));
  await server.refresh();
  await server.gets("Renewed.");
});

test("an organization that refuses the operator's token has its public repositories read, and no other", async () => {
  const files = promptFiles("Public.");
  const repo = scene.github.createRepository("strict/public", { files });
  scene.github.createRepository("strict/hidden", { files, private: true });
  const server = scene.addGuild();
  expect(await server.set(repo.url)).toContain("Repository connected");
  repo.commit(systemPrompt("Edited."));
  await server.refresh();
  await server.gets("Edited.");

  const probe = async (name: string) => (await server.set(`strict/${name}`)).replace(name, "");
  const missing = await probe("absent");
  expect(await probe("hidden")).toBe(missing);
  scene.github.exhaust();
  expect(await probe("hidden")).toBe(missing);
  await server.refresh();
  await server.gets("Edited.", "rate-limited");
});

import { afterAll, beforeAll, expect, test } from "vitest";
import { readExperiment, requestPushRefresh } from "../../../libs/hosting/index.ts";
import { dropUnusedSnapshots } from "../../../libs/hosting/upkeep/prune.ts";
import { previewPrompts, resolvePrompts } from "../../../libs/prompts/index.ts";
import type { Files, Repository } from "../../stand-ins/github/index.ts";
import { BUILT_IN, type Scene, startScene, systemPrompt } from "./scene.ts";

const MEMBERS = Array.from({ length: 400 }, (_, index) => String(index + 1));
const BOTH = ["Branch.", "Live."];

let scene: Scene;
const operatorReads: Repository[] = [];
beforeAll(async () => {
  scene = await startScene({ roles: ["gateway"] });
  await scene.startFetcher({}, { GITHUB_TOKEN: scene.github.addToken({ repositories: operatorReads }) });
});
afterAll(() => scene.close());

async function textsOf({ id }: { id: string }) {
  const all = await Promise.all(MEMBERS.map((member) => scene.hosting.promptsFor(id, undefined, member)));
  return all.map(({ snapshot }) =>
    snapshot ? previewPrompts(resolvePrompts(snapshot, {})).system : BUILT_IN,
  );
}

const membersGet = (server: { id: string }, texts: string[]) =>
  expect.poll(async () => [...new Set(await textsOf(server))].sort()).toEqual(texts);

async function experimenting({
  server = scene.addGuild(),
  repo = scene.addRepository("Live."),
  files = systemPrompt("Branch.") as Files,
} = {}) {
  repo.setBranch("try", repo.head());
  repo.commit(files, { branch: "try" });
  await server.set(repo.url);
  expect(await server.run("experiment start", { branch: "try", share: 25 })).toContain("Experiment started");
  await membersGet(server, BOTH);

  function push(changes: Files, to = repo, branch = "try") {
    to.commit(changes, { branch });
    const [owner = "", name = ""] = to.fullName.split("/");
    const repository = { owner, name, id: to.id };
    return requestPushRefresh(scene.services, {
      repository,
      ref: `refs/heads/${branch}`,
      guildId: server.id,
    });
  }
  return { server, repo, push, read: () => readExperiment(scene.services.db, server.id) };
}

test("a share of the members get the branch, always the same ones, and no other guild's do", async () => {
  const { server, repo, push } = await experimenting();
  const neighbour = scene.addGuild();
  await neighbour.set(repo.url);
  const before = await textsOf(server);
  expect(Math.abs(before.filter((text) => text === "Branch.").length - 100)).toBeLessThan(45);
  await server.gets("Live.");
  expect(await server.run("config view")).toContain("to 25% of members");

  await push(systemPrompt("Pushed."));
  await expect.poll(() => textsOf(server)).toEqual(before.map((text) => text.replace("Branch", "Pushed")));
  await membersGet(neighbour, ["Live."]);
  expect(await server.run("experiment stop")).toContain("too few votes to tell");
  await membersGet(server, ["Live."]);
  expect(await server.run("audit")).toMatch(/stopped an experiment[^]*started an experiment/);
});

test("what can't start is refused, with the reason", async () => {
  const { server } = await experimenting();
  const start = (branch: string) => server.run("experiment start", { branch });
  expect(await start("other")).toContain("already running");
  await server.run("experiment stop");
  expect(await start("missing")).toContain("has no branch");
  expect(await start("main")).toContain("already gets");
  expect(await start("../main")).toContain("not a valid branch name");
  expect(await server.run("experiment status")).toContain("No experiment");
});

test("an unchanged branch costs one request, and its snapshot is not pruned", async () => {
  const { server, repo, read } = await experimenting();
  const [before, requests] = [await read(), scene.requestsTo(repo).length];
  await server.run("cache refresh");
  await expect.poll(async () => (await read())?.confirmedAt).not.toEqual(before?.confirmedAt);
  expect(scene.requestsTo(repo).length - requests).toBe(2);
  await dropUnusedSnapshots(scene.services, { repositoryId: String(repo.id) });
  expect((await read())?.version).toEqual(before?.version);
});

test("it pauses while its branch is refused or gone", async () => {
  const { server, repo, push } = await experimenting();
  const good = repo.head("try");
  await push({ "schema-version": "v99" });
  await membersGet(server, ["Live."]);
  expect(await server.run("experiment status")).toMatch(/paused[^]*unsupported schema/);

  repo.deleteBranch("try");
  await server.run("cache refresh");
  await expect.poll(() => server.run("experiment status")).toContain("branch is gone");
  repo.setBranch("try", good);
  await server.run("cache refresh");
  await membersGet(server, BOTH);
});

test("it ends with the repository", async () => {
  const { server, repo, read } = await experimenting();
  await server.set(repo.url);
  expect(await read()).toBeDefined();
  await server.set(repo.url, "try");
  expect(await read()).toBeUndefined();

  const other = await experimenting();
  await other.server.set(repo.url);
  expect(await other.read()).toBeUndefined();
  await membersGet(other.server, ["Live."]);
});

test("a guild that loses a private repository loses the branch, and can't allow itself from there", async () => {
  const server = scene.addGuild();
  const repo = scene.addRepository("Live.", { private: true, files: { "allowed-guilds": server.id } });
  operatorReads.push(repo);
  const { push, read } = await experimenting({ server, repo });
  repo.commit({ "allowed-guilds": "1" });
  await push(systemPrompt("Secret."));
  await expect.poll(read).toMatchObject({ version: undefined, error: { reason: "not-found" } });
  await server.run("cache refresh");
  await membersGet(server, [BUILT_IN]);
});

test("a parent that only the branch extends is followed, and needs the guild's own right", async () => {
  const server = scene.addGuild();
  const parent = scene.addRepository("Branch.", { private: true, files: { "allowed-guilds": server.id } });
  operatorReads.push(parent);
  const { push } = await experimenting({
    server,
    files: { extends: parent.fullName, "system/default.md": null },
  });
  await push(systemPrompt("Inherited."), parent, "main");
  await membersGet(server, ["Inherited.", "Live."]);
  parent.commit({ "allowed-guilds": "1" });
  await server.run("cache refresh");
  await membersGet(server, ["Live."]);
  expect(await server.run("experiment status")).toMatch(/paused[^]*not shared with this server/);
});

test("a webhook that is ahead of GitHub's API is followed up", async () => {
  const { server, repo, read } = await experimenting();
  const [before, started] = [repo.head("try"), await read()];
  const after = repo.commit(systemPrompt("Late."), { branch: "try" });
  repo.setBranch("try", before);
  const repository = { owner: "acme", name: "any", id: repo.id };
  await requestPushRefresh(scene.services, { repository, ref: "refs/heads/try", before, after });
  await expect.poll(async () => (await read())?.confirmedAt).not.toEqual(started?.confirmedAt);
  repo.setBranch("try", after);
  await membersGet(server, ["Late.", "Live."]);
});

import { afterAll, beforeAll, expect, test } from "vitest";
import { loadPrompts } from "../../../apps/library/index.ts";
import { readVersionFiles, readVersions, requestPushRefresh } from "../../../libs/hosting/index.ts";
import { readExtends } from "../../../libs/prompts/index.ts";
import type { Repository } from "../../stand-ins/github/index.ts";
import { BUILT_IN, type Scene, startScene, systemPrompt } from "./scene.ts";

let scene: Scene;
let children = 0;
const operatorReads: Repository[] = [];
beforeAll(async () => {
  scene = await startScene({ roles: ["gateway"] });
  await scene.startFetcher({}, { GITHUB_TOKEN: scene.github.addToken({ repositories: operatorReads }) });
});
afterAll(() => scene.close());

const addChild = (parent: string, files = {}, isPrivate = false) =>
  scene.github.createRepository(`acme/child-${++children}`, {
    private: isPrivate,
    files: { extends: parent, "user/default.md": "The child's.", ...files },
  });

test.each([
  ["a/b@release/1", "a/b", "release/1"],
  ["git@github.com:a/b.git", "git@github.com:a/b.git", undefined],
  ["ssh://git@github.com/a/b@v1", "ssh://git@github.com/a/b", "v1"],
  ["https://me:secret@github.com/a/b", "https://me:secret@github.com/a/b", undefined],
  ["<https://github.com/a/b/tree/main/@team>", "https://github.com/a/b/tree/main/@team", undefined],
])("extends reads %s", (text, address, ref) => {
  expect(readExtends([{ path: "extends", bytes: Buffer.from(text) }], String)).toEqual({
    ok: true,
    parent: { address, ref },
  });
});

test("a parent's push reaches its children, with one download, and each can roll back", async () => {
  const parent = scene.addRepository("First.");
  const first = parent.head();
  const [one, two, pinned] = [scene.addGuild(), scene.addGuild(), scene.addGuild()];
  expect(await one.set(addChild(parent.fullName).url)).toContain(first.slice(0, 7));
  await two.set(addChild(parent.url).url);
  await pinned.set(addChild(`${parent.fullName}@${first}`).url);
  expect(await one.run("explain")).toContain("the parent's");

  parent.commit(systemPrompt("Second."));
  const [owner = "", name = ""] = parent.fullName.split("/");
  await requestPushRefresh(scene.services, {
    repository: { owner, name, id: 0 },
    ref: "refs/heads/main",
    guildId: one.id,
  });
  await Promise.all([one.gets("Second."), two.gets("Second."), pinned.gets("First.")]);
  expect(scene.requestsTo(parent).filter(({ endpoint }) => endpoint === "tree")).toHaveLength(2);
  await one.run("config rollback");
  await one.gets("First.");
});

test("a parent that extends is refused, with the reason", async () => {
  const middle = addChild(scene.addRepository("Top.").fullName);
  expect(await scene.addGuild().set(addChild(middle.fullName).url)).toContain("only one level");
});

test("each server needs its own right to a private parent, and loses its text with that right", async () => {
  const [stays, loses, stranger] = [scene.addGuild(), scene.addGuild(), scene.addGuild()];
  const parent = scene.addRepository("Secret one.", {
    private: true,
    files: { "allowed-guilds": `${stays.id}\n${loses.id}` },
  });
  operatorReads.push(parent);
  const child = addChild(parent.fullName);
  await stays.set(child.url);
  await loses.set(child.url);
  const orphan = addChild("acme/missing");
  const refusal = async ({ url, fullName }: typeof child) =>
    (await stranger.set(url)).replace(new RegExp(fullName.split("/")[1]!.replace("-", ".{1,2}")), "");
  expect(await refusal(child)).toBe(await refusal(orphan));
  expect(await stranger.status()).toBeUndefined();
  // What a release that knows no parents would deliver.
  const source = await scene.services.db.promptSource.findUniqueOrThrow({
    where: { id: (await stays.status()).sourceId },
  });
  expect(source.state).not.toHaveProperty("snapshotId");

  parent.commit(systemPrompt("Secret two."));
  await stays.refresh();
  await loses.run("config rollback");
  await loses.gets("Secret one.");
  parent.commit({ "allowed-guilds": stays.id });
  await stays.refresh();
  await loses.gets(BUILT_IN, "parent-not-found");
  await stays.gets("Secret two.");
  const { db } = scene.services;
  const versions = await readVersions(db, loses.id);
  expect(versions).toHaveLength(1);
  const held = await readVersionFiles(db, loses.id, versions[0]!.snapshotId);
  expect(held!.files.map(({ path }) => path)).toEqual(["extends", "user/default.md"]);

  parent.commit({ "allowed-guilds": `${stays.id}\n${loses.id}` });
  await stays.refresh();
  await loses.gets("Secret two.");
});

test("a private child and a private parent connect in ten requests", async () => {
  const server = scene.addGuild();
  const files = { "allowed-guilds": server.id };
  const parent = scene.addRepository("Private.", { private: true, files });
  const child = addChild(`${parent.fullName}@main`, files, true);
  operatorReads.push(parent, child);
  expect(await server.set(child.url)).toContain("Repository connected");
  expect(scene.requestsTo(child).length + scene.requestsTo(parent).length).toBeLessThanOrEqual(10);
});

test("the library follows it, with the child's routes first and its defaults in place of the parent's", async () => {
  const parent = scene.addRepository("{var.a} {var.b}", { files: { "variables.yaml": "a: one\nb: two" } });
  const child = addChild(parent.fullName, {
    PATH: "brief.md",
    "brief.md": "Brief.",
    "variables.yaml": "b: three",
  });
  const prompts = await loadPrompts(child.url, {
    apiUrl: scene.services.settings.github.apiUrl,
    refreshEveryMs: 0,
  });
  expect(prompts.resolve()).toMatchObject({
    system: { text: "{var.a} three" },
    user: { text: "The child's." },
  });
  expect(prompts.resolve({ variables: { A: "mine" } }).system.text).toBe("mine three");
  expect(prompts.resolve({ type: "brief" }).system.text).toBe("Brief.");
  expect(await prompts.refresh()).toBe(false);
  parent.commit(systemPrompt("New."));
  expect(await prompts.refresh()).toBe(true);
  expect(prompts.resolve().system.text).toBe("New.");
});

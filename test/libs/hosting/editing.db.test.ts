import { strFromU8, unzipSync } from "fflate";
import { afterAll, beforeAll, expect, test } from "vitest";
import {
  checkDraft,
  editorLink,
  forgetGuild,
  readVersionFiles,
  saveEdits,
} from "../../../libs/hosting/index.ts";
import type { Member, SentMessage } from "../../stand-ins/discord/index.ts";
import { BUILT_IN, type Scene, startScene } from "./scene.ts";

let scene: Scene;
beforeAll(async () => {
  scene = await startScene({ roles: ["fetcher", "resolver", "gateway"] });
});
afterAll(() => scene.close());

const open = (member: Member, values = {}) => member.run("prompt edit", values);
const shown = async (call: ReturnType<typeof open>) => (await call.modal()).fields[0]!.value;
const edit = async (member: Member, text: string, values = {}) =>
  (await open(member, values).submit(text)).reply();
const unzip = ({ files }: SentMessage) =>
  Object.fromEntries(
    Object.entries(unzipSync(files[0]!.bytes!)).map(([path, bytes]) => [path, strFromU8(bytes)]),
  );

test("a typed prompt goes live, with history, rollback and audit, and asks nothing of GitHub", async () => {
  const { guild, gets, run } = scene.addGuild();
  scene.github.clearRequests();
  expect(await shown(open(guild.owner))).toContain("Discord");
  expect((await edit(guild.owner, "Speak like a pirate.")).text).toContain("Prompt saved");
  guild.general.fill(5, (index) => `We ship release ${index} on Friday.`);
  await guild.owner.run("summarize").reply();
  expect(JSON.stringify(scene.model.requests.at(-1))).toContain("Speak like a pirate.");

  await edit(guild.owner, "Second.");
  await gets("Second.");
  await run("config rollback");
  await gets("Speak like a pirate.");
  expect(await shown(open(guild.owner))).toBe("Speak like a pirate.");
  await edit(guild.owner, "Third.");
  await gets("Third.");
  expect((await run("audit")).match(/edited the prompts/g)).toHaveLength(3);

  for (const command of ["config view", "config test", "cache refresh", "cache stats", "stats", "explain"])
    expect(await run(command)).not.toMatch(/went wrong|confirmed by GitHub|webhook/i);
  expect(scene.github.requests).toEqual([]);
});

test("a channel's prompt leaves the others alone, and the export works as a repository", async () => {
  const server = scene.addGuild();
  const { owner, general: channel } = server.guild;
  const forAll = "Summarize the conversation for a member who was away.";
  const forOne = "List what was decided in this channel, and who does what.";
  await edit(owner, forAll);
  expect(await shown(open(owner, { channel }))).toBe(forAll);
  await edit(owner, forOne, { channel });
  await server.gets(forAll);

  const files = unzip(await owner.run("prompt export").reply());
  const repo = scene.github.createRepository("acme/exported", { files });
  const connected = await owner.run("prompt config set", { repo_url: repo.url }).reply();
  expect(connected.text).not.toContain("Warning");
  expect(unzip(connected)).toEqual(files);
  expect((await owner.run("prompt explain").reply()).files[0]!.text).toBe(forOne);
  expect(await server.run("edit", { channel })).toContain(
    `https://github.com/acme/exported/edit/main/channels/${channel.id}/system.md`,
  );
  const save = { base: repo.head(), edits: { "system/default.md": "No." } };
  expect(await saveEdits(scene.services, { guildId: server.id, actor: "1" }, save)).toEqual({
    outcome: "has-repository",
  });
});

test("a refused text comes back through a button, until the server is erased", async () => {
  const { id, guild, served } = scene.addGuild();
  const refused = await open(guild.owner).submit("Be brief.\nThen eval(it).");
  expect((await refused.reply()).text).toContain("line 2");
  expect((await served()).text).toBe(BUILT_IN);
  expect(await shown(refused.click("Edit again"))).toBe("Be brief.\nThen eval(it).");
  await forgetGuild(scene.services, id);
  expect((await refused.click("Edit again").reply()).text).not.toContain("Be brief");
});

test("a form that was open while another was saved is refused, and can then overrule it", async () => {
  const { guild, gets } = scene.addGuild();
  const slow = open(guild.owner);
  await slow.modal();
  await edit(guild.owner, "Quick.");
  const refused = await slow.submit("Slow.");
  expect((await refused.reply()).text).toContain("Conflict");
  await gets("Quick.");
  await refused.click("Edit again").submit();
  await gets("Slow.");
});

test("only managers get the form, or can save it", async () => {
  const { guild, run } = scene.addGuild();
  const role = guild.addRole({ name: "Editors" });
  const member = guild.addMember({ name: "editor", roles: [role] });
  expect(await run("edit", {}, member)).toContain("Only the server's owner");
  await run("config manager", { role });
  const form = open(member);
  await form.modal();
  await run("config manager");
  expect((await (await form.submit("Mine.")).reply()).text).toContain("Not saved");
});

test("files are added and deleted together, a long one is never cut, and erasure takes them all", async () => {
  const { id, run, gets } = scene.addGuild();
  const { db } = scene.services;
  const save = async (edits: Record<string, string | null>) => {
    const base = (await readVersionFiles(db, id))?.version.commit;
    return (await saveEdits(scene.services, { guildId: id, actor: "1" }, { base, edits })).outcome;
  };
  expect(
    await save({ PATH: "long.md", "long.md": "word\n".repeat(801), "system/default.md": "Short." }),
  ).toBe("saved");
  expect(await run("edit")).toContain("dashboard");
  for (const path of ["../a.md", "/a.md", "a\\b.md", ".git/a.md", "a\0.md", "run.sh"])
    expect(await save({ [path]: "Text." })).toBe("invalid");
  expect(await save({ PATH: null, "long.md": null })).toBe("saved");
  await gets("Short.");

  await forgetGuild(scene.services, id);
  expect(await db.promptSnapshot.count({ where: { repositoryId: { contains: id } } })).toBe(0);
});

test("servers that share a snapshot each get their own variables, within the limits", async () => {
  const { repo, server } = await scene.connected("About {var.product}.", {
    files: { "variables.yaml": "product: Heron" },
  });
  const other = scene.addGuild();
  await other.set(repo.url);
  const prompt = async ({ guild }: typeof server) => {
    guild.general.fill(5, (index) => `We ship release ${index} on Friday.`);
    await guild.owner.run("summarize").reply();
    return JSON.stringify(scene.model.requests.at(-1));
  };
  expect(await prompt(server)).toContain("About Heron.");
  await server.run("variable set", { name: "Product", value: "Egret" });
  await expect
    .poll(async () => (await scene.hosting.peek(server.id)).variables)
    .toEqual({ product: "Egret" });
  expect(await prompt(server)).toContain("About Egret.");
  expect(await prompt(other)).toContain("About Heron.");
  expect(await server.run("variable list")).toContain("(this server's): Egret");
  await server.run("variable unset", { name: "product" });
  expect(await server.run("variable list")).toContain("(default): Heron");

  expect(await server.run("variable set", { name: "a", value: "x".repeat(1001) })).toContain(
    "1,000 characters",
  );
  const data = Array.from({ length: 100 }, (_, index) => ({
    guildId: server.id,
    name: `v${index}`,
    value: "x",
  }));
  await scene.services.db.guildVariable.createMany({ data });
  expect(await server.run("variable set", { name: "more", value: "x" })).toContain("no more than 100");
  expect(await server.run("variable set", { name: "v1", value: "y" })).toContain("Variable set");
});

test("a draft's problems come with their lines, and only a repository can extend", () => {
  expect(checkDraft([], { "system/default.md": "Fine.\n<script>", extends: "a/b" }).problems).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ severity: "error", file: "extends" }),
      expect.objectContaining({ severity: "error", file: "system/default.md", line: 2 }),
    ]),
  );
});

test("a link to GitHub's editor survives any branch, folder and name", () => {
  const status = { repository: "a/b", revision: "heads/team/#1", folder: "my prompts" } as never;
  expect(editorLink(status, "(x).md", true)).toBe(
    "https://github.com/a/b/edit/team/%231/my%20prompts/%28x%29.md",
  );
  expect(editorLink(status, "x.md", false)).toBe(
    "https://github.com/a/b/new/team/%231?filename=my%20prompts/x.md",
  );
});

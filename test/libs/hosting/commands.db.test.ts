import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { NOT_A_MANAGER } from "../../../libs/bot/admin/index.ts";
import { guildWebhookSecret, requestPushRefresh } from "../../../libs/hosting/index.ts";
import { anyBackend } from "../../support/stores.ts";
import { BUILT_IN, promptFiles, type Scene, startScene, systemPrompt } from "./scene.ts";

let scene: Scene;
beforeAll(async () => {
  scene = await startScene({ backend: anyBackend, env: { GUILDBRIEF_PUBLIC_URL: "https://bot.example" } });
});
afterEach(() => scene.github.heal());
afterAll(() => scene.close());

type Server = ReturnType<Scene["addGuild"]>;

function addAdmin({ guild }: Server) {
  return guild.addMember({
    name: "admin",
    roles: [guild.addRole({ name: "admins", permissions: ["Administrator"] })],
  });
}

async function askToClear({ guild }: Server, as = guild.owner) {
  const question = as.run("prompt config clear");
  await question.reply();
  return async (button: string) =>
    (await question.click(button).reply(({ components }) => components.length === 0)).text;
}

describe("permissions", () => {
  test("every subcommand refuses an ordinary member, privately", async () => {
    const { repo, server } = await scene.connected("Guarded.");
    const member = server.guild.addMember({ name: "member" });
    const { options } = scene.discord.commands.find(({ name }) => name === "prompt")!;
    const names = options!.flatMap((option: any) =>
      option.type === 2 ? option.options.map(({ name }: any) => `${option.name} ${name}`) : [option.name],
    );
    expect(names).toEqual(expect.arrayContaining(["config set", "audit", "edit", "variable set"]));

    const required: Record<string, Record<string, any>> = {
      "config catchup": { schedules: false },
      "config exclude": { channel: server.guild.general },
      "config set": { repo_url: repo.url },
      "experiment start": { branch: "try" },
      "variable set": { name: "tone", value: "dry" },
      "variable unset": { name: "tone" },
    };
    for (const name of names) {
      const reply = await member.run(`prompt ${name}`, required[name] ?? {}).reply();
      expect(reply, name).toMatchObject({ text: NOT_A_MANAGER, ephemeral: true });
    }
    expect(await member.autocomplete("prompt config rollback", { commit: "" })).toEqual([]);
  });

  test("the manager role may configure, but not pass the right on, and loses it with the role", async () => {
    const server = scene.addGuild();
    const role = server.guild.addRole({ name: "editors" });
    const editor = server.guild.addMember({ name: "editor", roles: [role] });
    expect(await server.run("config manager", { role: server.guild.everyone })).toContain(
      "Choose a narrower role",
    );
    await server.run("config manager", { role }, addAdmin(server));

    const repo_url = scene.addRepository("Managed.").url;
    expect(await server.run("config set", { repo_url }, editor)).toContain("Repository connected");
    expect(await server.run("config manager", {}, editor)).toContain(
      "Only the server's owner and its administrators",
    );

    const press = await askToClear(server, editor);
    editor.setRoles([]);
    expect(await press("Confirm")).toBe(NOT_A_MANAGER);
    await server.gets("Managed.");
  });
});

describe("set", () => {
  test("takes a folder on a branch with slashes, and otherwise the repository's default branch", async () => {
    const { repo, server } = await scene.connected("Trunk.", { defaultBranch: "trunk" });
    await server.gets("Trunk.");
    const secret = await guildWebhookSecret(scene.services, server.id);

    repo.commit({ "bots/ours/system/default.md": "Nested." }, { branch: "feature/new" });
    expect(await server.set(`${repo.url}/tree/feature/new/bots/ours/`)).toContain("folder **bots/ours**");
    await server.gets("Nested.");
    expect(await guildWebhookSecret(scene.services, server.id)).toBe(secret);
    expect(await server.run("config rollback")).toContain("No earlier prompts are held");

    repo.commit(systemPrompt("Named."), { branch: "feature/new" });
    await server.set(`git@github.com:${repo.fullName}.git`, "feature/new");
    await server.gets("Named.");
  });

  test("warns of prompts that would never be used, as when their folder was left out of the address", async () => {
    const files = { "bot/system/default.md": "Nested." };
    const repo = scene.github.createRepository("acme/nested", { files });
    expect(await scene.addGuild().set(repo.url)).toMatch(/bot\/system\/default\.md.*No route reaches/);
  });

  test("refuses what it can't use, with a remedy, and keeps the repository it had", async () => {
    const { repo, server } = await scene.connected("Kept.");
    const unknownSchema = scene.addRepository("New.", { files: { "schema-version": "v99" } });
    scene.github.clearRequests();
    expect(await server.set("https://gitlab.example/acme/prompts")).toContain("not on github.com");
    expect(scene.github.requests).toEqual([]);

    expect(await server.set("acme/missing")).toContain("doesn't exist");
    expect(await server.set(scene.github.createRepository("acme/empty").url)).toContain("is empty");
    expect(await server.set(repo.url, "nope")).toContain("has no such branch");
    expect(await server.set(`${repo.url}/tree/main/nope`)).toContain("That folder is not in");
    expect(await server.set(unknownSchema.url)).toMatch(/unsupported schema version.*v99/s);
    scene.github.fail({ status: 503 });
    expect(await server.set(unknownSchema.url)).toContain("GitHub can't be reached");
    await server.gets("Kept.");
  });

  test("a token in a pasted address is neither stored nor logged", async () => {
    const repo = scene.addRepository("Cloned.");
    const server = scene.addGuild();
    const reply = await server.set(`https://s3cr3t-token@github.com/${repo.fullName}.git`);
    expect(reply).toContain("Repository connected");
    expect([reply, await server.run("audit"), JSON.stringify(scene.services.logs)].join()).not.toContain(
      "s3cr3t",
    );
  });

  test("is answered once, even when the first edit of its reply fails", async () => {
    const server = scene.addGuild();
    const route = "PATCH /webhooks/:application/:token/messages/@original";
    scene.discord.inject({ route, status: 500, times: 2 });
    const repo = scene.addRepository("Once.");
    const call = server.guild.owner.run("prompt config set", { repo_url: repo.url });
    expect((await call.reply()).text).toContain("Repository connected");
    expect(call.edits.filter(({ text }) => text)).toHaveLength(1);
    expect(scene.requestsTo(repo)).toHaveLength(4);
    expect((await server.run("audit")).match(/set the repository/g)).toHaveLength(1);
  });
});

describe("admins who race", () => {
  async function startSlowSet(server: Server, text: string, as = server.guild.owner) {
    const repository = scene.addRepository(text);
    const release = scene.github.fail("hang", { repository, endpoint: "tree" });
    const reply = server.run("config set", { repo_url: repository.url }, as);
    await expect.poll(() => scene.requestsTo(repository).at(-1)?.endpoint).toBe("tree");
    return () => (release(), reply);
  }

  test.each(["earlier", "later"])(
    "are both told, and the later one wins, when the %s ends first",
    async (first) => {
      const server = scene.addGuild();
      const admin = addAdmin(server);
      const finishEarlier = await startSlowSet(server, "Earlier.");
      const finishLater = await startSlowSet(server, "Later.", admin);

      if (first === "later") await finishLater();
      expect(await finishEarlier()).toMatch(new RegExp(`Conflict.*<@${admin.id}>`, "s"));
      expect(await finishLater()).toContain(`Conflict: <@${server.guild.owner.id}>`);
      await server.gets("Later.");
    },
  );

  test("a clear stands against a set that was still fetching", async () => {
    const { server } = await scene.connected("Old.");
    const finish = await startSlowSet(server, "Slow.");
    expect(await (await askToClear(server))("Confirm")).toContain("Repository cleared");
    expect(await finish()).toContain("Conflict: nothing was changed");
    await server.gets(BUILT_IN);
  });

  test("a confirmation doesn't clear a repository that was set after the question", async () => {
    const { server } = await scene.connected("Old.");
    const press = await askToClear(server);
    await server.run("config set", { repo_url: scene.addRepository("New.").url }, addAdmin(server));
    expect(await press("Confirm")).toContain("Conflict: nothing was changed");
    expect(await (await askToClear(server))("Cancel")).toContain("stay as they are");
    await server.gets("New.");
  });
});

describe("pin and rollback", () => {
  test("a pin to a tag holds this guild alone, until it follows the branch again", async () => {
    const repo = scene.addRepository("One.");
    repo.tag("v1");
    repo.commit(systemPrompt("Two."));
    const [pinned, other] = [scene.addGuild(), scene.addGuild()];
    await Promise.all([pinned.set(repo.url), other.set(repo.url)]);
    expect(await pinned.run("config pin", { ref: "v9" })).toContain("has no commit or tag");
    expect(await pinned.run("config pin", { ref: "v1" })).toContain("Pinned");

    repo.commit(systemPrompt("Three."));
    await other.refresh();
    await other.gets("Three.");
    await pinned.gets("One.");
    expect(await pinned.run("config pin")).toContain("Pin removed");
    await pinned.gets("Three.");
  });

  test("rollback steps back through the prompts that differed, without GitHub", async () => {
    const { repo, server } = await scene.connected("One.");
    const first = repo.head();
    for (const change of [systemPrompt("Two."), systemPrompt("Three."), { "logo.png": "not a prompt" }]) {
      repo.commit(change);
      await server.refresh();
    }
    scene.github.fail("hang");
    scene.github.clearRequests();

    await server.run("config rollback");
    await server.gets("Two.");
    const choices = await server.guild.owner.autocomplete("prompt config rollback", {
      commit: first.slice(0, 6),
    });
    expect(choices.map(({ value }) => value)).toEqual([first]);
    await server.run("config rollback", { commit: first });
    await server.gets("One.");
    expect(await server.run("config rollback")).toContain("No earlier prompts are held");
    expect(scene.github.requests).toEqual([]);
  });
});

describe("reports", () => {
  test("refresh says what changed, and test lists every problem with its line", async () => {
    const { repo, server } = await scene.connected("Summarize the conversation for a member who was away.");
    expect(await server.run("cache refresh")).toContain("Already up to date");
    expect(await server.run("config test")).toMatch(/^Test passed\n/);

    const commit = repo.commit(systemPrompt("Two."));
    expect(await server.run("cache refresh")).toContain(`to \`${commit.slice(0, 7)}\``);
    await server.gets("Two.");

    repo.commit({ PATH: "system/default.md\n{chanel}/system.md\n" });
    expect(await server.run("config test")).toMatch(/Test found errors.*\*\*PATH\*\*, line 2:.*\{channel\}/s);
  });

  test("what a repository says stays text, and what doesn't fit is attached", async () => {
    const broken = Array.from({ length: 80 }, (_, index) => [`system/@everyone [${index}](x).md`, "eval(1)"]);
    const server = scene.addGuild();
    const repo = scene.addRepository("Fine.", { files: Object.fromEntries(broken) });
    const reply = await server.guild.owner.run("prompt config set", { repo_url: repo.url }).reply();
    expect(reply.text).toContain(String.raw`\@everyone \[0\](x).md`);
    expect(reply.pinged).toEqual([]);
    expect(reply.files[0]!.text.match(/Error in/g)).toHaveLength(80);
  });

  test("explain shows the prompt that a channel gets, and why the other routes lost", async () => {
    const files = {
      PATH: "channels/help/system.md\nroles/mods/system.md\nsystem/default.md\n",
      "channels/help/system.md": "Help in {channel}.",
      "roles/mods/system.md": "For moderators.",
    };
    const { server } = await scene.connected("Anywhere.", { files });
    const channel = server.guild.addChannel({ name: "🆘・Help" }).addThread({ name: "a question" });
    const reply = await server.guild.owner.run("prompt explain", { channel }).reply();
    expect(reply.text).toContain("__System prompt__: **channels/help/system.md**");
    expect(reply.text).toMatch(/✗ \*\*roles\/mods\/system.md\*\* \(PATH line 2\): .*role/);
    expect(reply.files).toContainEqual({ name: "system-prompt.md", text: "Help in 🆘・Help." });

    const role = server.guild.addRole({ name: "Mods" });
    expect(await server.run("explain", { role })).toContain("__System prompt__: **roles/mods/system.md**");
    expect(await scene.addGuild().run("explain")).toContain("__System prompt__: built-in");
  });

  test("stats count this guild's summaries and refreshes, and not those of others on its source", async () => {
    const { repo, server } = await scene.connected("Counted.");
    const other = scene.addGuild();
    await other.set(repo.url);
    for (const asker of [server, server, server, other]) await asker.served();
    scene.github.delete(repo);
    await server.run("cache refresh");
    await expect.poll(async () => (await scene.hosting.peek(server.id)).fallback).toBeDefined();
    await server.served();

    await expect.poll(() => server.run("stats")).toContain("**Fell back to cached prompts:** 1 (25%)");
    expect(await server.run("stats")).toMatch(/Checks of GitHub since .*: 1__\n\*\*Failed:\*\* 1 \(100%\)/);
    expect(await server.run("cache stats")).toContain("4 of 4 requests (100%)");
  });

  test("the audit log has each change, who made it and whether it worked, newest first", async () => {
    const { repo, server } = await scene.connected("Audited.");
    const admin = addAdmin(server);
    await server.run("config set", { repo_url: "acme/missing" }, admin);
    await server.run("config notify", { channel: server.guild.general });
    await (
      await askToClear(server, admin)
    )("Confirm");

    const entries = (await server.run("audit")).split("\n").map((line) => line.replace(/^- <t:\d+:f> /, ""));
    expect(entries).toEqual([
      "Audit log",
      `<@${admin.id}> cleared the repository: **${repo.fullName}**`,
      `<@${server.guild.owner.id}> changed where notices go: in <#${server.guild.general.id}>`,
      `<@${admin.id}> set the repository: **acme/missing** (failed)`,
      `<@${server.guild.owner.id}> set the repository: **${repo.fullName}**`,
    ]);
  });

  test("view gives a guild a webhook of its own, which refreshes its own source only", async () => {
    const [ours, theirs] = [await scene.connected("Ours."), await scene.connected("Theirs.")];
    const secret = await guildWebhookSecret(scene.services, ours.server.id);
    const view = await ours.server.run("config view");
    expect(view).toContain(`https://bot.example/webhooks/github/${ours.server.id}`);
    expect(view).toContain(secret);
    expect(view).toContain("**Status:** working");
    expect(view).toContain("**Cache:** 1 KB");
    expect(await guildWebhookSecret(scene.services, theirs.server.id)).not.toBe(secret);

    scene.github.clearRequests();
    for (const { repo } of [theirs, ours]) {
      repo.commit(promptFiles("Pushed."));
      await requestPushRefresh(scene.services, {
        repository: repo,
        ref: "refs/heads/main",
        guildId: ours.server.id,
      });
    }
    await ours.server.gets("Pushed.");
    expect(scene.requestsTo(theirs.repo)).toEqual([]);
  });
});

import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../../libs/base/installation.ts";
import { defineEndpoints } from "../../../apps/console/dashboard/endpoints.ts";
import { dashboardQueue } from "../../../libs/bot/dashboard/index.ts";
import { hoursAgo, newGuild, sentToModel } from "../../libs/bot/support.ts";
import { startConsoleOn, useDashboard } from "../../support/dashboard.ts";
import { linkFor, post, signIn, useLink } from "../../support/sign-in.ts";

const { bot, server } = useDashboard();

const endpoints = Object.entries(defineEndpoints({} as any, {} as any));
const edits = { "system/default.md": "Answer like a lighthouse keeper." };
const age = (guildId: string, data: object) =>
  bot.services.db.dashboardSession.updateMany({ where: { guildId }, data });

async function withManager() {
  const scene = newGuild(bot);
  const role = scene.guild.addRole({ name: "Editors" });
  await scene.guild.owner.run("prompt config manager", { role }).reply();
  scene.ada.setRoles([role]);
  return scene;
}

test("a link is private, outlasts a preview, works once and gives a guarded cookie", async () => {
  const { guild, bo } = newGuild(bot);
  expect((await bo.run("prompt dashboard").reply()).content).not.toContain("http");
  const reply = await guild.owner.run("prompt dashboard").reply();
  expect(reply).toMatchObject({ ephemeral: true, content: expect.stringContaining("local address") });

  const link = await linkFor(guild.owner);
  const preview = await fetch(link);
  expect(preview.headers.get("content-security-policy")).toMatch(/^default-src 'none'; script-src 'self';/);
  // With no resolver, both have found the link before either can use it up.
  await bot.stopRole("resolver");
  const racing = Promise.all([useLink(link), useLink(link)]);
  await expect.poll(() => bot.services.cluster.queue(dashboardQueue).waiting()).toBe(2);
  await bot.startRole("resolver");
  const uses = await racing;
  expect(uses.map(({ status }) => status).sort((a, b) => a - b)).toEqual([200, 401]);
  const cookie = uses.find(({ ok }) => ok)!.headers.get("set-cookie")!;
  expect(cookie).toMatch(/; HttpOnly; SameSite=Strict$/);
  const stored = JSON.stringify(await bot.services.db.dashboardSession.findMany());
  expect(stored).not.toContain(/=([\w-]+)/.exec(cookie)![1]);
});

test("links and sessions expire, and a link is no session", async () => {
  const { guild } = newGuild(bot);
  const [{ send }, link] = [await signIn(guild.owner), await linkFor(guild.owner)];
  const cookie = `guildbrief_session=${link.split("/").at(-1)}`;
  expect((await send("overview", {}, { headers: { cookie } })).status).toBe(401);
  const { expiresAt } = await bot.services.db.dashboardSession.findFirstOrThrow({
    where: { guildId: guild.id, isLink: true },
  });
  expect(expiresAt.getTime() - Date.now()).toBeLessThanOrEqual(600_000);

  await age(guild.id, { expiresAt: new Date() });
  expect([(await useLink(link)).status, (await send("overview")).status]).toEqual([401, 401]);
});

test("every endpoint refuses no session, another server's session and another origin", async () => {
  const [mine, theirs] = [newGuild(bot).guild, newGuild(bot).guild];
  const { send } = await signIn(mine.owner);
  for (const [name] of endpoints) {
    const responses = await Promise.all([
      send(name, {}, { headers: { cookie: "" } }),
      send(name, {}, { guildId: theirs.id }),
      send(name, {}, { headers: { origin: "http://127.0.0.1:1" } }),
    ]);
    const codes = await Promise.all(responses.map(async (response) => ((await response.json()) as any).code));
    expect(codes, name).toEqual([
      expect.stringMatching(/SIGNED_OUT|TOO_FAST/),
      "OTHER_SERVER",
      "FOREIGN_ORIGIN",
    ]);
  }
});

test("every endpoint refuses a demoted admin: a change at once, and a read after a minute", async () => {
  const { guild, ada } = await withManager();
  const { send } = await signIn(ada);
  const { db } = bot.services;
  const session = await db.dashboardSession.findFirstOrThrow({ where: { guildId: guild.id } });
  ada.setRoles([]);

  for (const [name, { kind }] of endpoints) {
    const checkedAt = new Date(Date.now() - (kind === "read" ? 61_000 : 0));
    await db.dashboardSession.createMany({
      data: { ...session, view: session.view!, checkedAt },
      skipDuplicates: true,
    });
    await age(guild.id, { checkedAt });
    expect((await send(name)).ok, name).toBe(false);
    expect(await db.dashboardSession.count({ where: { guildId: guild.id } }), name).toBe(0);
  }
});

test("the public port serves no metrics or queues, and any console serves a session", async () => {
  const { guild } = newGuild(bot);
  const open = new URL(server.dashboardUrl!).origin;
  for (const path of ["/", "/metrics", "/readyz", "/queues"]) {
    expect((await fetch(open + path)).status, path).toBe(404);
  }
  expect((await post(`${open}/webhooks/github`, {})).status).toBe(401);

  const { cookie } = await signIn(guild.owner);
  const other = await startConsoleOn(
    await bot.stores.connect({ ...bot.env, GUILDBRIEF_PUBLIC_URL: "https://bot.example.com/brief" }),
  );
  onTestFinished(() => other.stop());
  const headers = { cookie, origin: "https://bot.example.com" };
  expect((await post(`${other.dashboardUrl}/api/${guild.id}/overview`, {}, headers)).status).toBe(200);
});

test("size and rate have limits, and bad input is named", async () => {
  const { send, call } = await signIn(newGuild(bot).guild.owner);
  expect((await send("save", { edits: { PATH: "x".repeat(2 ** 20) } })).status).toBe(413);
  await expect(call("pin", { ref: "a\0b" })).rejects.toThrow("ref: must be one line of text");
  await expect(call("trial", { type: "brief", edits: { PATH: "x".repeat(2 ** 17) } })).rejects.toThrow(
    "128 KB",
  );
  const statuses = [];
  for (let count = 0; count < 6; count++) statuses.push((await send("trial")).status);
  expect(statuses).toEqual([400, 400, 400, 400, 400, 429]);
});

test("a manager learns nothing of a channel that they can't see", async () => {
  const { guild, ada } = await withManager();
  const staff = guild.addChannel({ name: "staff-secrets" });
  staff.overwrite(guild.everyone, { deny: ["ViewChannel"] });
  staff.overwrite(guild.bot, { allow: ["ViewChannel"] });
  staff.say(guild.owner, "The password is swordfish.", { at: hoursAgo(1) });
  await guild.owner.run("digest create", { schedule: "daily", channel: staff, post_in: staff }).reply();
  await guild.owner.run("prompt config notify", { channel: staff }).reply();

  const { call } = await signIn(ada);
  const type = "detailed";
  const pages = await Promise.all(
    ["channels", "digests", "settings", "audit"].map((name) => call(name, { type })),
  );
  expect(JSON.stringify(pages)).toContain("a hidden channel");
  expect(JSON.stringify(pages)).not.toContain("staff-secrets");
  await expect(call("review", { edits, type, channelId: staff.id })).rejects.toThrow("no such channel");
  const job = await call("trial", { edits, type, channelId: staff.id });
  await expect.poll(() => call("trial-result", job).catch(String)).toContain("You can't read that channel");
  expect(sentToModel(bot)).not.toContain("swordfish");
  expect((await call("manager", {})).notice.lines[0]).toContain("Only the server's owner");
});

test("a trial is sealed, is for its admin alone, and changes nothing", async () => {
  const { guild, general, ada } = await withManager();
  general.fill(5, undefined, { start: hoursAgo(1) });
  const [own, other] = [await signIn(guild.owner), await signIn(ada)];
  const job = await own.call("trial", { edits, type: "brief", channelId: general.id });
  await expect
    .poll(() => own.call("trial-result", job))
    .toMatchObject([{ files: [] }, { files: ["system/default.md"] }]);

  expect(bot.model.requests.filter(({ system }) => system.includes("lighthouse"))).toHaveLength(1);
  expect(await other.call("trial-result", job)).toBeUndefined();
  const { cluster, db } = bot.services;
  const queued = JSON.stringify((await cluster.inspect("dashboard").getJob(job.jobId))!.data);
  expect(queued).toContain("sealedTrial");
  expect(queued).not.toContain("lighthouse");
  expect(String(await cluster.cache.get(`result:${guild.id}:${job.jobId}`))).toMatch(/^v1\./);
  expect(await db.storedSummary.count({ where: { guildId: guild.id } })).toBe(0);
  expect((await own.call("versions")).versions).toEqual([]);
  const today = (await own.call("overview")).days.at(-1);
  expect([today.summaries, today.costUsd > 0]).toEqual([0, true]);
});

test("a push that the gate holds shows each eval's result, and what failed with its values set apart", async () => {
  const { guild } = newGuild(bot);
  const evals = `tests:
  - { description: uses a_b, transcript: evals/chat.json, assert: [{ type: route, value: "*x*.md" }] }`;
  const repository = bot.github.createRepository("acme/gated", {
    files: { "system/default.md": "Be brief." },
  });
  await guild.owner.run("prompt config set", { repo_url: repository.url }).reply();
  await guild.owner.run("prompt config gate", { enabled: true }).reply();
  const chat = readFileSync(packagePath("examples/support/evals/help.json"), "utf8");
  repository.commit({ "evals/all.yaml": evals, "evals/chat.json": chat });
  await guild.owner.run("prompt cache refresh").reply();

  const { call } = await signIn(guild.owner);
  await expect
    .poll(async () => (await call("versions")).held, { timeout: 15_000 })
    .toMatchObject({ tests: [{ description: "uses a_b", result: "failed", passed: 0, assertions: 1 }] });
  const [, failure] = (await call("overview")).trouble;
  expect(failure.filter(({ style }) => style)).toEqual([
    { text: "uses a_b", style: "strong" },
    { text: "route", style: "code" },
    { text: "*x*.md", style: "strong" },
  ]);
});

test("a trial reads no excluded channel", async () => {
  const { guild, general } = newGuild(bot);
  general.fill(5, undefined, { start: hoursAgo(1) });
  const { call } = await signIn(guild.owner);
  await call("exclude", { channelId: general.id, isExcluded: true });
  const job = await call("trial", { edits, type: "brief", channelId: general.id });
  await expect
    .poll(() => call("trial-result", job).catch(String), { timeout: 10_000 })
    .toContain("has excluded");
  expect(bot.model.requests).toEqual([]);
});

test("settings changed here are the ones that the commands show, and are audited", async () => {
  const { guild, general } = newGuild(bot);
  const role = guild.addRole({ name: "Editors" });
  const { call } = await signIn(guild.owner);
  await call("save", { edits });
  await call("manager", { roleId: role.id });
  await call("notify", { to: general.id });
  await call("variable", { name: "tone", value: "warm" });
  await call("catchup", { isAllowed: false });
  await call("gate", { isEnabled: true });
  expect(await call("settings")).toMatchObject({
    managerRoleId: role.id,
    notices: { id: general.id },
    variables: [{ name: "tone", value: "warm" }],
    allowsCatchupSchedules: false,
    isGated: true,
  });
  expect((await guild.owner.run("prompt variable list").reply()).text).toContain("warm");

  expect((await call("clear", { seenChangeId: 0 })).notice.title).toContain("Conflict");
  const seenChangeId = (await call("settings")).latestChangeId;
  expect((await call("clear", { seenChangeId })).notice.tone).toBe("good");
  expect((await call("audit")).map(({ who }: any) => who)).toEqual(Array(8).fill("@owner"));
});

test.each(["default", "technical", "support", "gaming"])("the %s template can be made live", async (name) => {
  const { call } = await signIn(newGuild(bot).guild.owner);
  expect(await call("template", { name })).toMatchObject({ outcome: "saved" });
  expect(await call("template", { name })).toMatchObject({ outcome: "conflict" });
});

test("another server's version can't be read, and erasure ends a server's sessions", async () => {
  const [mine, theirs] = [newGuild(bot).guild, newGuild(bot).guild];
  const { version } = await (await signIn(theirs.owner)).call("save", { edits });
  const { call } = await signIn(mine.owner);
  await call("save", { edits });
  await expect(call("diff", { to: version.snapshotId })).rejects.toThrow("doesn't hold that version");

  mine.kickBot();
  await expect.poll(() => bot.services.db.dashboardSession.count({ where: { guildId: mine.id } })).toBe(0);
});

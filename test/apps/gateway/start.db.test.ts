import { PermissionsBitField } from "discord.js";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { checkApplication } from "../../../libs/discord/index.ts";
import { type Bot, startBot } from "../../support/bot.ts";

let bot: Bot;

beforeAll(async () => {
  bot = await startBot({ roles: [] });
});
afterEach(() => bot.stopRole("gateway"));
afterAll(() => bot.close());

const check = (changes: object = {}) => checkApplication({ ...bot.services.settings.discord, ...changes });

test("the invite link names the application, and asks for no more than reading and posting", async () => {
  const { searchParams } = new URL((await check()).inviteUrl);
  expect(searchParams.get("client_id")).toBe(bot.discord.applicationId);
  expect(searchParams.get("scope")).toBe("bot applications.commands");
  expect(new PermissionsBitField(BigInt(searchParams.get("permissions")!)).toArray().sort()).toEqual([
    "AttachFiles",
    "Connect",
    "EmbedLinks",
    "ReadMessageHistory",
    "SendMessages",
    "SendMessagesInThreads",
    "ViewChannel",
  ]);
});

test("a missing or wrong token says where to get one, and is not echoed", async () => {
  await expect(check({ token: undefined })).rejects.toMatchObject({
    code: "DISCORD_TOKEN_MISSING",
    suggestion: expect.stringContaining("discord.com/developers"),
  });
  const failure = await bot.startRole("gateway", { DISCORD_TOKEN: "not-the-token" }).catch((error) => error);
  expect(failure).toMatchObject({ kind: "input", code: "DISCORD_BAD_TOKEN" });
  expect(failure.explanation).not.toContain("not-the-token");
});

test("a missing intent links to the page that turns it on", async () => {
  bot.discord.contentIntent = false;
  const failure = await check().catch((error) => error);
  bot.discord.contentIntent = true;
  expect(failure.explanation).toMatch(new RegExp(`Message Content.*${bot.discord.applicationId}/bot`));
});

test.each([
  ["an error", { status: 503 }, "status 503"],
  ["a cut connection", { dropResponse: true }, "can't be reached"],
])("%s from Discord is a transport failure", async (_, fault, words) => {
  const heal = bot.discord.inject(fault);
  const failure = await check().catch((error) => error);
  heal();
  expect(failure).toMatchObject({ kind: "transport", message: expect.stringContaining(words) });
});

test("it won't start on the day's last sessions, which would cost the token", async () => {
  bot.discord.sessionStarts.remaining = 1;
  const failure = await bot.startRole("gateway").catch((error) => error);
  bot.discord.sessionStarts.remaining = 1000;
  expect(failure).toMatchObject({ code: "DISCORD_SESSIONS_SPENT" });
  expect(bot.discord.identifies).toEqual([]);
});

test("an Interactions Endpoint URL stops the start, since no command would arrive", async () => {
  bot.discord.interactionsEndpointUrl = "https://example.com/interactions";
  onTestFinished(() => void (bot.discord.interactionsEndpointUrl = null));
  await expect(bot.startRole("gateway")).rejects.toMatchObject({
    kind: "input",
    suggestion: expect.stringContaining("Clear Interactions Endpoint URL"),
  });
});

test("a public bot is warned of, unless its servers are listed", async () => {
  expect((await check()).warnings).toEqual([]);
  bot.discord.isPublicBot = true;
  expect((await check()).warnings).toEqual([expect.stringMatching(/anyone can invite.*ALLOWED_GUILDS/)]);
  expect((await check({ allowedGuilds: ["1"] })).warnings).toEqual([]);
});

test("only the listed servers are served, though any can see to its data", async () => {
  const [listed, other] = [bot.discord.addGuild(), bot.discord.addGuild()];
  await bot.startRole("gateway", { GUILDBRIEF_ALLOWED_GUILDS: `1, ${listed.id}` });
  expect((await listed.owner.run("digest list").reply()).text).toContain("no digests");
  for (const command of ["summarize", "digest list"])
    expect((await other.owner.run(command).reply()).text).toContain("allowed to serve");
  expect((await other.owner.run("privacy").reply()).text).not.toContain("allowed to serve");
});

test("a guild in an outage holds up neither the start nor the other guilds", async () => {
  const [away, present] = [bot.discord.addGuild(), bot.discord.addGuild()];
  away.startOutage();
  onTestFinished(() => away.endOutage());
  const identifies = bot.discord.identifies.length;
  let hasStarted = false;
  const starting = bot.startRole("gateway").then(() => (hasStarted = true));
  await expect.poll(() => bot.discord.identifies.slice(identifies).some((it) => it.accepted)).toBe(true);
  // The stand-in refuses an acknowledgement that takes three seconds.
  expect((await present.owner.run("digest list").reply()).text).toContain("no digests");
  await expect.poll(() => hasStarted, { timeout: 10_000 }).toBe(true);
  await starting;
});

test("too few shards for the guilds says which setting to raise", async () => {
  for (let count = 0; count <= 2500; count++) bot.discord.addGuild();
  await expect(bot.startRole("gateway", { GUILDBRIEF_SHARD_COUNT: "1" })).rejects.toMatchObject({
    suggestion: expect.stringContaining("GUILDBRIEF_SHARD_COUNT"),
  });
});

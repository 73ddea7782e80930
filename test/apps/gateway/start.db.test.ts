import { PermissionsBitField } from "discord.js";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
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

test("too few shards for the guilds says which setting to raise", async () => {
  for (let count = 0; count <= 2500; count++) bot.discord.addGuild();
  await expect(bot.startRole("gateway", { GUILDBRIEF_SHARD_COUNT: "1" })).rejects.toMatchObject({
    suggestion: expect.stringContaining("GUILDBRIEF_SHARD_COUNT"),
  });
});

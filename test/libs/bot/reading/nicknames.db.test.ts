import { beforeAll, expect, onTestFinished, test } from "vitest";
import { HISTORY, newGuild, sentToModel, useBot } from "../support.ts";

const bot = useBot({ roles: ["gateway"] });
// With connections of its own, so that each lookup goes through the store.
beforeAll(() => bot.startRole("resolver"));

function crowd(people: number, messages: number, nickOf = (index: number) => `Nick${index}x`) {
  const made = newGuild(bot);
  const authors = Array.from({ length: people }, (_, index) =>
    made.guild.addMember({ name: `user${index}x`, nick: nickOf(index) }),
  );
  made.general.fill(messages, undefined, { authors });
  const lookups = () => bot.discord.gateway.memberRequests.filter(({ guildId }) => guildId === made.guild.id);
  return { ...made, authors, lookups };
}

const distinct = (pattern: RegExp) => new Set(sentToModel(bot).match(pattern)).size;

test("a first summary of 100 messages by 25 people costs one limited request, and four round trips", async () => {
  const { ada, lookups } = crowd(25, 100);
  await expect.poll(() => bot.discord.count("GET /users/@me")).toBe(1);
  const before = bot.discord.requests.length;
  await ada.run("summarize").reply();

  const routes = bot.discord.requests.slice(before).map(({ route }) => route);
  expect(routes.filter((route) => !/webhooks|interactions/.test(route))).toEqual([HISTORY]);
  expect(routes.length + lookups().length).toBe(4);
  expect(distinct(/Nick\d+x/g)).toBe(25);

  await ada.run("summarize", { type: "brief" }).reply();
  expect(lookups()).toHaveLength(1);
});

test("every author gets their nickname, however many and long, and one who left keeps their display name", async () => {
  const { ada, authors, lookups } = crowd(150, 150, (index) => `Nick${index}x${"語".repeat(24)}`);
  authors[7]!.leave();
  await ada.run("summarize", { messages: 150 }).reply();
  expect(distinct(/Nick\d+x/g)).toBe(149);
  expect(sentToModel(bot)).toContain("user7x");
  expect(lookups().map(({ userIds }) => userIds.length)).toEqual([100, 50]);
});

test("without an answer, display names are used, and the next summary asks again", async () => {
  const { ada } = crowd(3, 3);
  bot.discord.gateway.memberLatencyMs = Infinity;
  onTestFinished(() => void (bot.discord.gateway.memberLatencyMs = 0));
  expect((await ada.run("summarize").reply()).text).toContain("3 messages");
  expect(distinct(/user\d+x/g)).toBe(3);

  bot.discord.gateway.memberLatencyMs = 0;
  await ada.run("summarize").reply();
  expect(distinct(/Nick\d+x/g)).toBe(3);
});

test("with no gateway to ask, display names are used", async () => {
  const { ada } = crowd(3, 3);
  await bot.stopRole("resolver");
  const call = ada.run("summarize");
  await call.acknowledged();
  await bot.stopRole("gateway");
  await bot.startRole("resolver");
  expect((await call.reply()).text).toContain("3 messages");
  expect(distinct(/user\d+x/g)).toBe(3);
});

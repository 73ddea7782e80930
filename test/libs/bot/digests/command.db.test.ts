import { afterAll, beforeAll, expect, test } from "vitest";
import type { Member } from "../../../stand-ins/discord/index.ts";
import { type Bot, startBot } from "../../../support/bot.ts";

let bot: Bot;

beforeAll(async () => {
  const now = () => new Date("2026-03-27T12:00Z");
  bot = await startBot({ roles: ["gateway"], options: { gateway: { now } } });
});
afterAll(() => bot.close());

async function answer(member: Member, subcommand: string, values?: Parameters<Member["run"]>[1]) {
  const reply = await member.run(`digest ${subcommand}`, values).reply();
  expect(reply.ephemeral).toBe(true);
  return reply.text;
}

const stamp = (time: string) => `<t:${Date.parse(time) / 1000}:f>`;

test("a digest is created, listed, paused, resumed and deleted", async () => {
  const guild = bot.discord.addGuild();
  const { owner, general } = guild;
  const [dev, news] = [guild.addChannel({ name: "dev" }), guild.addChannel({ name: "news" })];
  const values = {
    schedule: "weekly monday 9am",
    timezone: "berlin",
    channel: general,
    channel_2: dev,
    post_in: news,
  };

  const created = await answer(owner, "create", values);
  expect(created).toContain(
    `<#${general.id}>, <#${dev.id}> → <#${news.id}>, Mondays at 09:00 (Europe/Berlin)`,
  );
  expect(created).toMatch(new RegExp(`${stamp("2026-03-30T07:00Z")}.*since ${stamp("2026-03-23T08:00Z")}`));
  expect(await answer(owner, "list")).toContain(`Next: ${stamp("2026-03-30T07:00Z")}`);

  expect(await answer(owner, "pause", { digest: 1 })).toContain("Paused digest 1");
  expect(await owner.autocomplete("digest resume", { digest: "news" })).toMatchObject([
    { name: "1. (paused) Mondays at 09:00 (Europe/Berlin) in #news", value: 1 },
  ]);
  expect(await answer(owner, "resume", { digest: 1 })).toContain("Resumed digest 1");
  expect(await answer(owner, "resume", { digest: 1 })).toContain("isn't paused");

  expect(await answer(bot.discord.addGuild().owner, "delete", { digest: 1 })).toContain("no digest 1");
  expect(await answer(owner, "delete", { digest: 1 })).toContain("Deleted digest 1");
  expect(await answer(owner, "list")).toContain("no digests");
});

test("only managers may use it, and only on channels that they may use", async () => {
  const guild = bot.discord.addGuild();
  const role = guild.addRole({ name: "editors" });
  const [member, editor] = [
    guild.addMember({ name: "member" }),
    guild.addMember({ name: "editor", roles: [role] }),
  ];
  const staff = guild.addChannel({ name: "staff", onlyFor: [guild.bot] });
  await guild.owner.run("prompt config manager", { role }).reply();

  expect(await answer(editor, "create", { schedule: "daily" })).toContain("Created");
  expect(await answer(member, "delete", { digest: 1 })).toMatch(/administrator/i);
  expect(await member.autocomplete("digest delete", { digest: "" })).toEqual([]);
  expect(await answer(editor, "create", { schedule: "daily", channel: staff })).toContain("You can't read");
  expect(await answer(editor, "create", { schedule: "daily", post_in: staff })).toContain("You can't post");
  expect(await bot.services.db.digest.count({ where: { guildId: guild.id } })).toBe(1);
});

test("what would leak or fail is refused with its cause, and nothing is saved", async () => {
  const guild = bot.discord.addGuild();
  const staff = guild.addChannel({ name: "staff", onlyFor: [guild.bot] });
  const hidden = guild.addChannel({ name: "hidden", onlyFor: [] });
  const rules = guild.addChannel({ name: "rules" });
  rules.overwrite(guild.everyone, { deny: ["SendMessages"] });
  const create = (values: object) => answer(guild.owner, "create", { schedule: "daily", ...values });

  expect(await create({ channel: guild.general, channel_2: staff })).toContain(
    `can see <#${guild.general.id}> can't read <#${staff.id}>`,
  );
  expect(await create({ channel: hidden })).toContain("hidden from me");
  expect(await create({ post_in: rules })).toContain(`<#${rules.id}> without Send Messages`);
  expect(await create({ schedule: "* * * * *" })).toContain("at most once an hour");
  expect(await create({ timezone: "<@1> Standard Time" })).toContain(
    '"\\<\\@1\\> Standard Time" is not a time zone',
  );
  expect(await answer(guild.owner, "list")).toContain("no digests");
});

test("ten digests is the limit, even when asked for at once, and the longest ten fit in the list", async () => {
  const guild = bot.discord.addGuild();
  const names = ["channel", "channel_2", "channel_3", "channel_4", "channel_5"];
  const channels = Object.fromEntries(names.map((name) => [name, guild.addChannel({ name })]));
  const schedule = `0 ${Array.from({ length: 24 }, (_, hour) => hour).join(",")} * * *`;
  const values = { ...channels, schedule, type: "comprehensive" };

  const answers = await Promise.all(
    Array.from({ length: 11 }, (_, index) =>
      answer(guild.owner, "create", { ...values, language: `dialect ${index}` }),
    ),
  );
  expect(answers.filter((text) => text.includes("which is the limit"))).toHaveLength(1);
  await bot.services.db.digest.updateMany({
    where: { guildId: guild.id },
    data: { problem: "x".repeat(500) },
  });
  expect(await answer(guild.owner, "list")).toContain("10. cron");
});

test("the same digest is refused the second time, by the first's number, even when asked for at once", async () => {
  const guild = bot.discord.addGuild();
  const [a, b] = ["a", "b"].map((name) => guild.addChannel({ name }));
  const create = (values: object) => answer(guild.owner, "create", { schedule: "daily 9am", ...values });
  await create({});

  const answers = await Promise.all([
    create({ channel: a, channel_2: b }),
    create({ channel: b, channel_2: a, schedule: "0 9 * * *" }),
  ]);
  expect(answers.toSorted()).toEqual([
    expect.stringContaining("Created digest 2"),
    expect.stringContaining("already has that digest: it is digest 2"),
  ]);
  expect(await create({ language: "French" })).toContain("Created digest 3");
});

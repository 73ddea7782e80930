import { ChannelType } from "discord.js";
import { afterEach, describe, expect, test } from "vitest";
import { countVotes } from "../../../../libs/bot/votes/index.ts";
import type { Member } from "../../../stand-ins/discord/index.ts";
import { EDIT, hoursAgo, newGuild, sentToModel, useBot } from "../support.ts";

const MINUTE_MS = 60_000;
let clock: Date | undefined;
const now = () => clock ?? new Date();

const bot = useBot({
  roles: ["resolver", "gateway"],
  options: { gateway: { now }, resolver: { digests: { now, pollMs: 50 } } },
});
afterEach(async () => {
  await bot.services.db.catchup.deleteMany();
  clock = undefined;
});

const catchUp = async (member: Member, values = {}) => (await member.run("catchup", values).reply()).text;
const keyOf = ({ guild, id }: Member) => ({ guildId: guild.id, userId: id });
const rowOf = (member: Member) => bot.services.db.catchup.findFirst({ where: keyOf(member) });
const reads = (channels: { id: string }[]) =>
  bot.discord.requests.filter(({ path }) => channels.some(({ id }) => path.includes(`/channels/${id}/`)));
const useUp = ({ guild, id }: Member, count: number) =>
  bot.services.cluster
    .limiter({ name: "catchups", points: 20, windowSeconds: 86_400 })
    .take(`${guild.id}/${id}`, count);

function busyGuild() {
  const made = newGuild(bot);
  const { guild, general, ada, bo } = made;
  const [news, help] = ["news", "help"].map((name) => guild.addChannel({ name }));
  news.say(guild.owner, "The summer conference moves to Lisbon this year.", { at: hoursAgo(9) });
  const plan = general.say(ada, "I am rewriting the billing importer in Rust.", { at: hoursAgo(5) });
  const reply = general.say(bo, "Keep the old billing importer around for refunds.", {
    at: hoursAgo(4.9),
    replyTo: plan,
  });
  general.say(guild.owner, "Refunds need the ledger export before Friday.", {
    at: hoursAgo(4.8),
    replyTo: reply,
  });
  help.say(bo, `<@${ada.id}> please review my deployment checklist.`, {
    at: hoursAgo(1),
    mentions: [ada.user],
  });
  return made;
}

const IN_ORDER =
  /For you[^]*around for refunds[^]*deployment checklist[^]*Your conversations[^]*ledger export[^]*Elsewhere[^]*Lisbon/;

describe("/catchup", () => {
  test("is private, and tells the model what concerns the member", async () => {
    const { ada } = busyGuild();
    expect(await ada.run("catchup").reply()).toMatchObject({
      ephemeral: true,
      text: expect.stringContaining("Catch-up of Test Guild"),
    });
    expect(sentToModel(bot)).toMatch(/\(to the reader\): @ada please review/);
    expect(sentToModel(bot)).toMatch(/\(in the reader's conversation\): Refunds need/);
    expect(sentToModel(bot)).toMatch(/owner: The summer conference/);
  });

  test("is written offline, in order, beyond the member's cap, and refused beyond the next", async () => {
    const { ada, bo } = busyGuild();
    await useUp(ada, 5);
    const text = await catchUp(ada);
    expect(text).toMatch(IN_ORDER);
    expect(text).toContain("at most 5 catch-ups a day");
    await useUp(bo, 20);
    expect(await catchUp(bo)).toContain("20 catch-ups in a day");
    expect(bot.model.requests).toEqual([]);
  });

  test("is written offline beyond the share of the budget, which leaves summaries their model", async () => {
    const { guild, ada } = busyGuild();
    const spent = {
      day: new Date(),
      guildId: `${guild.id}:catch-ups`,
      nanodollars: 1e9,
      unpricedTokens: 1e6,
    };
    await bot.services.db.modelSpend.create({ data: spent });
    const text = await catchUp(ada);
    expect(text).toMatch(IN_ORDER);
    expect(text).toContain("that catch-ups may use");
    await ada.run("summarize").reply();
    expect(bot.model.requests).toHaveLength(1);
  });

  test("asks for no channel that is quiet, closed or age-restricted", async () => {
    const { guild, general, ada, bo } = newGuild(bot);
    const quiet = guild.addChannel({ name: "quiet" });
    quiet.say(bo, "Old news.", { at: hoursAgo(25) });
    const adult = guild.addChannel({ name: "adult", ageRestricted: true });
    const staff = guild.addChannel({ name: "staff", onlyFor: [bo, guild.bot] });
    const secret = general.addThread({ name: "secret", private: true, members: [bo, guild.bot] });
    const closed = [
      adult,
      adult.addThread({ name: "more" }),
      staff,
      staff.addThread({ name: "ban" }),
      secret,
    ];
    const forum = guild.addChannel({ name: "forum", type: ChannelType.GuildForum });
    const open = [
      forum.addThread({ name: "post" }),
      general.addThread({ name: "ours", private: true, members: [ada, guild.bot] }),
    ];
    for (const channel of [...closed, ...open])
      channel.say(bo, `Said in ${channel.name}.`, { at: hoursAgo(1) });

    expect(await catchUp(ada)).toContain("Age-restricted channels are left out.");
    expect(
      sentToModel(bot)
        .match(/Said in \w+/g)
        ?.sort(),
    ).toEqual(["Said in ours", "Said in post"]);
    expect(
      reads([quiet, general, forum, ...closed]).filter(({ path }) => path.endsWith("/messages")),
    ).toEqual([]);
  });

  test("starts where the last one that was delivered ended", async () => {
    const { general, ada, bo } = newGuild(bot);
    general.say(bo, "The first thing.", { at: hoursAgo(1) });
    bot.discord.inject({ route: EDIT, status: 400, code: 200_000, times: 1 });
    expect(await catchUp(ada)).toContain("Discord refused");
    expect(await catchUp(ada)).toContain("The first thing.");
    await expect.poll(() => rowOf(ada)).not.toBeNull();
    expect(await catchUp(ada)).toContain("all caught up");
    expect(await catchUp(ada, { since: "2h" })).toContain("The first thing.");
  });

  test("is bounded in a server of 200 channels, and says what it left out", async () => {
    const { guild, general, ada, bo } = newGuild(bot);
    const channels = Array.from({ length: 199 }, (_, index) => guild.addChannel({ name: `room-${index}` }));
    for (const channel of channels) channel.say(bo, `News of ${channel.name}.`, { at: hoursAgo(3) });
    for (let index = 0; index < 2200; index++) general.say(bo, "ok", { at: hoursAgo(1 + index / 10_000) });
    await useUp(ada, 5);

    const text = await catchUp(ada);
    expect(reads([general, ...channels])).toHaveLength(70);
    expect(text).toContain("left out 150 more");
    expect(text).toContain(`left out older messages in <#${general.id}>`);
  });
});

describe("a schedule", () => {
  const schedule = (member: Member) => catchUp(member, { schedule: "daily 08:00", timezone: "Asia/Tokyo" });

  /** Moves the clock to just after the member's next run, and waits for that run to end. */
  async function runNext(member: Member, say: (at: Date) => void) {
    const { nextRunAt } = await rowOf(member);
    say(new Date(nextRunAt.getTime() - MINUTE_MS));
    clock = new Date(nextRunAt.getTime() + MINUTE_MS);
    await expect.poll(async () => (await rowOf(member))?.nextRunAt).not.toEqual(nextRunAt);
  }

  test("sends what is new by DM, with the permissions of that time, until it is turned off", async () => {
    const { guild, general, ada, bo } = newGuild(bot);
    const mods = guild.addRole({ name: "mods" });
    const staff = guild.addChannel({ name: "staff", onlyFor: [mods, guild.bot] });
    ada.setRoles([mods]);
    expect(await schedule(ada)).toContain("daily at 08:00 (Asia/Tokyo)");
    await runNext(ada, (at) => staff.say(bo, "Monday's secret.", { at }));
    ada.setRoles([]);
    await runNext(ada, (at) => [
      staff.say(bo, "Tuesday's secret.", { at }),
      general.say(bo, "Tuesday's news.", { at }),
    ]);
    await runNext(ada, () => {});

    expect(ada.dms.map(({ text }) => [...new Set(text.match(/\w+day's \w+/g))])).toEqual([
      ["Monday's secret"],
      ["Tuesday's news"],
    ]);
    expect((await bot.discord.interactions.clickInDm(ada, "👎").reply()).text).toContain("Your vote is 👎");
    expect(await countVotes(bot.services.db, keyOf(ada))).toEqual({ up: 0, down: 1 });
    expect(await catchUp(ada, { schedule: "off" })).toContain("are off");
    expect(await rowOf(ada)).toMatchObject({ wakeAt: null });
  });

  test("withholds a channel that was closed while the model wrote", async () => {
    const { guild, general, ada, bo } = newGuild(bot);
    const plans = guild.addChannel({ name: "plans" });
    await schedule(ada);
    const gate = bot.model.hold();
    const running = runNext(ada, (at) => [
      plans.say(bo, "A secret.", { at }),
      general.say(bo, "Some news.", { at }),
    ]);
    await expect.poll(() => gate.waiting).toBe(1);
    plans.overwrite(ada, { deny: ["ViewChannel"] });
    gate.release();
    await running;
    expect(ada.dms.map(({ text }) => [text.includes("Some news."), text.includes("A secret.")])).toEqual([
      [true, false],
    ]);
  });

  test("leaves out what is excluded, even while the model writes, and those who opted out", async () => {
    const { guild, general, ada, bo } = newGuild(bot);
    const [early, late] = ["early", "late"].map((name) => guild.addChannel({ name }));
    const aside = late.addThread({ name: "aside", private: true, members: [ada, guild.bot] });
    const exclude = (channel) => guild.owner.run("prompt config exclude", { channel }).reply();
    await bot.services.db.optOut.create({ data: keyOf(bo) });
    await schedule(ada);
    await exclude(early);
    const gate = bot.model.hold();
    const running = runNext(ada, (at) => [
      ...[early, late, aside, general].map((each) => each.say(guild.owner, `Said in ${each.name}.`, { at })),
      general.say(bo, `<@${ada.id}> Said in confidence.`, { at, mentions: [ada.user] }),
    ]);
    await expect.poll(() => gate.waiting).toBe(1);
    await exclude(late);
    gate.release();
    await running;
    expect(sentToModel(bot)).not.toMatch(/Said in (early|confidence)/);
    expect(ada.dms.map(({ text }) => [...new Set(text.match(/Said in \w+/g))])).toEqual([
      ["Said in general"],
    ]);
  });

  test("stops when the member closes their DMs or leaves", async () => {
    const { general, ada, bo } = newGuild(bot);
    await schedule(ada);
    await schedule(bo);
    ada.acceptsDms = false;
    bo.leave();
    await runNext(ada, (at) => general.say(ada.guild.owner, "Some news.", { at }));
    expect(await rowOf(ada)).toMatchObject({ wakeAt: null, caughtUpTo: null });
    expect((await ada.run("privacy").reply()).text).toContain("DMs were closed");
    await expect.poll(() => rowOf(bo)).toBeNull();
  });

  test("runs at most daily, and not at the same moment as another", async () => {
    const { general, ada, bo } = newGuild(bot);
    for (const typed of ["0 * * * *", "0 8,20 * * *", "*/5 8 * * *"])
      expect(await catchUp(ada, { schedule: typed })).toContain("at most once a day");
    await schedule(ada);
    await schedule(bo);
    expect((await rowOf(bo)).wakeAt - (await rowOf(ada)).wakeAt).toBe(15_000);

    await runNext(ada, (at) => general.say(bo, "Some news.", { at }));
    await catchUp(ada, { schedule: "daily 09:00", timezone: "Asia/Tokyo" });
    expect((await rowOf(ada)).nextRunAt - now()).toBeGreaterThan(24 * 60 * MINUTE_MS);
  });

  test("is held while an admin has turned schedules off", async () => {
    const { guild, general, ada, bo } = newGuild(bot);
    const allow = (schedules: boolean) => guild.owner.run("prompt config catchup", { schedules }).reply();
    await schedule(ada);
    await allow(false);
    expect(await schedule(bo)).toContain("An admin has turned off");
    await runNext(ada, (at) => general.say(bo, "Some news.", { at }));
    expect([ada.dms, bot.model.requests]).toEqual([[], []]);
    expect((await guild.owner.run("prompt audit").reply()).text).toMatch(/scheduled catch-ups: \W*off/);

    await allow(true);
    await runNext(ada, (at) => general.say(bo, "More news.", { at }));
    expect(ada.dms).toHaveLength(1);
  });

  test("is shown and deleted by /privacy, and goes with the server's data", async () => {
    const { guild, ada, bo } = newGuild(bot);
    await schedule(ada);
    await schedule(bo);
    const privacy = ada.run("privacy");
    expect((await privacy.reply()).text).toContain("daily at 08:00 (Asia/Tokyo)");
    await privacy.click("Delete my catch-up data").reply();
    await expect.poll(() => rowOf(ada)).toBeNull();
    expect(await rowOf(bo)).not.toBeNull();
    guild.kickBot();
    await expect.poll(() => rowOf(bo)).toBeNull();
  });
});

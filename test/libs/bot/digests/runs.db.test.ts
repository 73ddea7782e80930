import { ChannelType, MessageType } from "discord.js";
import { describe, expect, onTestFinished, test } from "vitest";
import { createDigestRunner } from "../../../../libs/bot/digests/posting/run.ts";
import type { Pipeline } from "../../../../libs/bot/pipeline.ts";
import { parseSummaryButton } from "../../../../libs/bot/reply/index.ts";
import { castVote } from "../../../../libs/bot/votes/index.ts";
import { createDiscord } from "../../../../libs/discord/index.ts";
import { Registry } from "../../../../libs/telemetry/index.ts";
import { buttonsOf } from "../../../stand-ins/discord/message-rules.ts";
import { digestBench, say } from "./set-up.ts";

const bench = digestBench("postgres");

function newGuild() {
  const guild = bench.bot.discord.addGuild();
  return { guild, general: guild.general, news: guild.addChannel({ name: "news" }) };
}

/** For each call of the model, the marked words that it was sent. */
const modelSaw = () => bench.bot.model.requests.map(({ user }) => user.match(/(?<=«)\w+/g));

describe("the schedule", () => {
  test("posts at 09:00 across the clock change, and each message is in exactly one digest", async () => {
    const { guild, general, news } = newGuild();
    const dev = guild.addChannel({ name: "dev" });
    say(general, "2026-03-27T07:59:59.999Z", "«earlier»");
    say(general, "2026-03-27T08:00:00.000Z", "«first»");
    say(dev, "2026-03-28T07:59:59.999Z", "«second»");
    say(dev, "2026-03-28T08:00:00.000Z", "«third»");
    await bench.create(guild, { channel: general, channel_2: dev, post_in: news });

    expect((await bench.runAt(guild, "2026-03-28T08:00Z")).nextRunAt).toEqual(new Date("2026-03-29T07:00Z"));
    expect((await bench.runAt(guild, "2026-03-29T07:00Z")).nextRunAt).toEqual(new Date("2026-03-30T07:00Z"));
    expect(modelSaw()).toEqual([["first", "second"], ["third"]]);
    expect(bench.bot.model.requests[0]).toMatchObject({
      system: expect.stringContaining("Times are Europe/Berlin"),
      user: expect.stringContaining("[m1] 2026-03-27 09:00"),
    });
    expect(news.posts).toMatchObject([{ pinged: [] }, { text: expect.stringContaining("Daily digest of") }]);
    const { custom_id } = buttonsOf(news.posts[1]!.components).find(({ label }) => label === "👍")!;
    const vote = { correlationId: parseSummaryButton(custom_id).correlationId, isUp: true };
    expect(await castVote(bench.bot.services.db, { guildId: guild.id, userId: "1" }, vote)).toBe(true);
  });

  test("leaves out a channel that is excluded after it was created, or while it is written", async () => {
    const { guild, general, news } = newGuild();
    const [early, late] = ["early", "late"].map((name) => guild.addChannel({ name }));
    for (const channel of [general, early, late]) say(channel, "2026-03-27T15:00Z", `«${channel.name}»`);
    const exclude = (channel) => guild.owner.run("prompt config exclude", { channel }).reply();
    await bench.create(guild, { channel: general, channel_2: early, channel_3: late, post_in: news });
    await exclude(early);
    const gate = bench.bot.model.hold();
    const running = bench.runAt(guild, "2026-03-28T08:00Z");
    await expect.poll(() => gate.waiting).toBe(1);
    await exclude(late);
    gate.release();
    await running;
    expect(modelSaw().map((words) => words?.sort())).toEqual([["general", "late"], ["general"]]);
    expect(news.posts.map(({ text }) => text.includes("«late»"))).toEqual([false]);
  });

  test("a quiet period posts nothing, and days of downtime give one catch-up", async () => {
    const { guild, general } = newGuild();
    await bench.create(guild);
    await bench.runAt(guild, "2026-03-28T08:00Z");
    expect(general.posts).toEqual([]);

    for (const day of [28, 29, 30]) say(general, `2026-03-${day}T15:00Z`, `«day${day}»`);
    expect((await bench.runAt(guild, "2026-03-31T14:00Z")).nextRunAt).toEqual(new Date("2026-04-01T07:00Z"));
    expect(modelSaw()).toEqual([["day28", "day29", "day30"]]);
    expect(general.posts).toHaveLength(1);
  });

  test("a pause during a run stops its post, and resuming covers what was missed", async () => {
    const { guild, general } = newGuild();
    say(general, "2026-03-27T15:00Z", "«before»");
    say(general, "2026-03-28T15:00Z", "«during»");
    await bench.create(guild);
    const gate = bench.bot.model.hold();
    bench.setClock("2026-03-28T08:00Z");
    await expect.poll(() => gate.waiting).toBe(1);
    await guild.owner.run("digest pause", { digest: 1 }).reply();
    gate.release();
    await expect
      .poll(() => bench.bot.services.logs.some(({ outcome }) => outcome === "cancelled"))
      .toBe(true);
    expect(general.posts).toEqual([]);

    await guild.owner.run("digest resume", { digest: 1 }).reply();
    await bench.runAt(guild, "2026-03-29T07:00Z");
    expect(modelSaw().at(-1)).toEqual(["before", "during"]);
    expect(general.posts).toHaveLength(1);
  });

  test("a run that can't be made says so once, and the next that can covers its period", async () => {
    const { guild, general, news } = newGuild();
    say(general, "2026-03-27T15:00Z", "«kept»");
    await bench.create(guild, { post_in: news });
    bench.bot.discord.contentIntent = false;
    await bench.runAt(guild, "2026-03-28T08:00Z");
    await bench.runAt(guild, "2026-03-29T07:00Z");
    bench.bot.discord.contentIntent = true;
    expect(news.posts).toMatchObject([{ text: expect.stringMatching(/couldn't be made.*Message Content/) }]);

    expect((await bench.runAt(guild, "2026-03-30T07:00Z")).problem).toBeNull();
    expect(modelSaw()).toEqual([["kept"]]);
  });

  test("a run that keeps meeting a bug is given up, and the next covers its period", async () => {
    const { guild, general, news } = newGuild();
    say(general, "2026-03-27T15:00Z", "«kept»");
    await bench.create(guild, { post_in: news });
    const { id } = await bench.row(guild);
    const summarize = () => Promise.reject(new TypeError("a bug"));
    const { services } = bench.bot;
    const pipeline = { discord: createDiscord(services), summarize } as unknown as Pipeline;
    let clock = new Date("2026-03-28T08:29Z");
    const run = createDigestRunner({ ...services, metrics: new Registry() }, pipeline, () => clock);
    const lost = new AbortController().signal;

    await expect(run(id, { lost, isLastAttempt: true })).rejects.toThrow("a bug");
    clock = new Date("2026-03-28T08:30Z");
    await expect(run(id, { lost, isLastAttempt: false })).rejects.toThrow("a bug");
    await run(id, { lost, isLastAttempt: true });
    expect(news.posts).toMatchObject([
      { text: expect.stringMatching(/couldn't be made.*A fault on my side/) },
    ]);

    await bench.runAt(guild, "2026-03-29T07:00Z");
    expect(modelSaw()).toEqual([["kept"]]);
  });

  test("a period that is buried in notices doesn't pass for a quiet one", async () => {
    const { guild, general, news } = newGuild();
    say(general, "2026-03-27T14:00Z", "«buried»");
    for (const notice of general.fill(2000, () => "", { start: new Date("2026-03-27T15:00Z"), everyMs: 1 }))
      notice.type = MessageType.UserJoin;
    await bench.create(guild, { post_in: news });
    await bench.runAt(guild, "2026-03-28T08:00Z");
    expect(news.posts).toMatchObject([{ text: expect.stringContaining("I stopped reading") }]);
  });

  test("a digest gives way to a member who is waiting", async () => {
    const { guild, general, news } = newGuild();
    say(general, "2026-03-27T15:00Z", "«digest»");
    await bench.create(guild, { post_in: news });
    const gate = bench.bot.model.hold();
    const calls = [guild.owner.run("summarize"), guild.owner.run("summarize", { type: "brief" })];
    const metrics = () => bench.bot.services.metrics.metrics();
    await expect.poll(() => gate.waiting).toBe(1);
    await expect.poll(metrics).toContain('guildbrief_queue_jobs{queue="summarize",state="waiting"} 1');

    bench.setClock("2026-03-28T08:00Z");
    await expect.poll(metrics).toContain('guildbrief_job_runs_total{queue="digest",outcome="postponed"}');
    expect((await bench.row(guild)).runId).toBeNull();
    gate.release();
    await Promise.all(calls.map((call) => call.reply()));
  });
});

test.each([
  ["with its code", { code: 40_333 }],
  ["as a web page", { asPage: true }],
])("one 403 from Cloudflare, %s, is retried, and pauses nothing", async (_, fault) => {
  const guild = bench.bot.discord.addGuild();
  say(guild.general, "2026-03-27T15:00Z", "Shipped.");
  await bench.create(guild);
  bench.bot.discord.inject({ route: "GET /guilds/:guild", status: 403, times: 1, ...fault });
  expect((await bench.runAt(guild, "2026-03-28T08:00Z")).problem).toBeNull();
  expect(guild.general.posts).toMatchObject([{ text: expect.stringContaining("Daily digest") }]);
});

test("a digest pauses once its server is no longer among those allowed", async () => {
  const guild = bench.bot.discord.addGuild();
  say(guild.general, "2026-03-27T15:00Z", "Shipped.");
  await bench.create(guild);
  const { discord: settings } = bench.bot.services.settings;
  settings.allowedGuilds = ["1"];
  onTestFinished(() => void (settings.allowedGuilds = undefined));
  expect((await bench.runAt(guild, "2026-03-28T08:00Z")).wakeAt).toBeNull();
  expect(guild.general.posts).toMatchObject([{ text: expect.stringContaining("no longer lets me serve") }]);
});

describe("privacy", () => {
  test("a channel that has become private pauses the digest, with a notice that doesn't name it", async () => {
    const { guild, news } = newGuild();
    const plans = guild.addChannel({ name: "plans" });
    say(plans, "2026-03-27T15:00Z", "«secret»");
    await bench.create(guild, { channel: plans, post_in: news });
    plans.overwrite(guild.bot, { allow: ["ViewChannel"] });
    plans.overwrite(guild.everyone, { deny: ["ViewChannel"] });

    expect((await bench.runAt(guild, "2026-03-28T08:00Z")).wakeAt).toBeNull();
    expect(modelSaw()).toEqual([]);
    expect(news.posts).toMatchObject([{ text: expect.stringContaining("Digest 1 is paused") }]);
    expect(news.posts[0]!.text).not.toMatch(new RegExp(`plans|${plans.id}`));
    // A mention, since a manager may be one of those who can't see it.
    const { text } = await guild.owner.run("digest list").reply();
    expect(text).toMatch(new RegExp(`Paused.*can't read <#${plans.id}>`));
    expect(text).not.toContain("plans");
    expect((await guild.owner.run("digest resume", { digest: 1 }).reply()).text).toContain(
      `can't read <#${plans.id}>`,
    );
  });

  test("a category leaves out its private channels, even one that closes while the model writes", async () => {
    const { guild, news } = newGuild();
    const parent = guild.addChannel({ name: "Work", type: ChannelType.GuildCategory });
    const closing = guild.addChannel({ name: "closing", parent });
    say(guild.addChannel({ name: "open", parent }), "2026-03-27T14:00Z", "«open»");
    say(closing, "2026-03-27T15:00Z", "«closing»");
    say(guild.addChannel({ name: "staff", parent, onlyFor: [guild.bot] }), "2026-03-27T16:00Z", "«staff»");
    await bench.create(guild, { channel: parent, post_in: news });

    bench.bot.model.next(() => {
      closing.overwrite(guild.everyone, { deny: ["ViewChannel"] });
      return "About closing";
    });
    await bench.runAt(guild, "2026-03-28T08:00Z");
    expect(modelSaw()).toEqual([["open", "closing"], ["open"]]);
    expect(news.posts).toMatchObject([{ text: expect.stringContaining("are left out") }]);
    expect(news.posts[0]!.text).not.toContain("closing");

    // What Details hands out is the digest that was posted, not the first try.
    const { db, vault } = bench.bot.services;
    const stored = await db.storedSummary.findMany({ where: { guildId: guild.id } });
    expect(stored.map(({ sealedText }) => vault.open(sealedText))).toEqual([
      news.posts[0]!.embeds[0]!.description,
    ]);
  });

  test("a category that is left out whole isn't named", async () => {
    const { guild, general, news } = newGuild();
    const parent = guild.addChannel({
      name: "Takeover",
      type: ChannelType.GuildCategory,
      onlyFor: [guild.bot],
    });
    guild.addChannel({ name: "bids", parent });
    say(general, "2026-03-27T15:00Z", "«open»");
    await bench.create(guild, { channel: general, channel_2: parent, post_in: news });

    await bench.runAt(guild, "2026-03-28T08:00Z");
    expect(news.posts).toMatchObject([{ text: expect.stringContaining("are left out") }]);
    expect(news.posts[0]!.text).not.toContain("Takeover");
  });

  test("with its channel deleted, the digest pauses and its creator is told", async () => {
    const { guild, news } = newGuild();
    await bench.create(guild, { post_in: news });
    news.delete();
    expect((await bench.runAt(guild, "2026-03-28T08:00Z")).wakeAt).toBeNull();
    expect(guild.owner.dms).toMatchObject([{ text: expect.stringContaining("Digest 1 is paused") }]);
  });
});

// Last, since it replaces the file's resolver.
test("a run that is over the cap on one request is made without the model", async () => {
  await bench.bot.stopRole("resolver");
  await bench.bot.startRole("resolver", { GUILDBRIEF_REQUEST_BUDGET_USD: "0.000001" });
  const { guild, general } = newGuild();
  say(general, "2026-03-27T15:00Z", "We decided to ship on Friday.");
  await bench.create(guild);
  await bench.runAt(guild, "2026-03-28T08:00Z");
  expect(general.posts).toMatchObject([{ text: expect.stringMatching(/ship on Friday[^]*extractive/) }]);
  expect(modelSaw()).toEqual([]);
});

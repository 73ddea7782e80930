import { expect, test } from "vitest";
import { digestQueue } from "../../../../libs/bot/digests/index.ts";
import { anyBackend } from "../../../support/stores.ts";
import { digestBench, say } from "./set-up.ts";

const POST = "POST /channels/:channel/messages";

const bench = digestBench(anyBackend);

async function guildWithDigest() {
  const guild = bench.bot.discord.addGuild();
  const news = guild.addChannel({ name: "news" });
  say(guild.general, "2026-03-27T15:00Z", "Something worth a digest");
  await bench.create(guild, { post_in: news });
  return { guild, news };
}

test("a post that was never confirmed is not repeated, though the nonce is forgotten and the channel has moved on", async () => {
  const { discord } = bench.bot;
  const { guild, news } = await guildWithDigest();
  const reconnect = discord.inject({ route: POST, dropResponse: true });
  bench.setClock("2026-03-28T08:00Z");
  await expect.poll(() => bench.bot.services.logs.some(({ msg }) => msg === "a job failed")).toBe(true);
  reconnect();
  discord.forgetNonces();
  news.fill(250, undefined, { start: new Date(), everyMs: 0 });

  expect((await bench.runAt(guild, "2026-03-28T08:30Z")).coveredUntil).toEqual(new Date("2026-03-28T08:00Z"));
  expect(news.posts).toHaveLength(1);
  await expect.poll(() => bench.bot.services.logs.map(({ outcome }) => outcome)).toContain("already_posted");
});

test("a post that Discord failed is made once it is back, and the model is paid once", async () => {
  const { guild, news } = await guildWithDigest();
  bench.bot.discord.inject({ route: POST, status: 503, times: 2 });
  await bench.runAt(guild, "2026-03-28T08:00Z");
  expect(news.posts).toHaveLength(1);
  expect(bench.bot.model.requests).toHaveLength(1);
});

test("two resolvers, with Redis wiped in the middle of the run, post once and keep the schedule", async () => {
  const { guild, news } = await guildWithDigest();
  await bench.bot.startRole("resolver");
  const gate = bench.bot.model.hold();
  bench.setClock("2026-03-28T08:00Z");
  await expect.poll(() => gate.waiting).toBe(1);
  await bench.bot.stores.redis?.wipe();
  bench.setClock("2026-03-28T08:05Z");
  await expect.poll(async () => (await bench.row(guild)).wakeAt).toEqual(new Date("2026-03-28T08:07Z"));
  gate.release();
  await bench.runAt(guild, "2026-03-28T08:10Z");
  expect(news.posts).toHaveLength(1);

  say(guild.general, "2026-03-28T15:00Z", "More news");
  await bench.runAt(guild, "2026-03-29T07:00Z");
  expect(news.posts).toHaveLength(2);
});

test("a second job for a digest that is running waits for its lock, and the model is paid once", async () => {
  const { guild, news } = await guildWithDigest();
  const { cluster } = bench.bot.services;
  await bench.bot.startRole("resolver");
  const gate = bench.bot.model.hold();
  bench.setClock("2026-03-28T08:00Z");
  await expect.poll(() => gate.waiting).toBe(1);
  await cluster.queue(digestQueue).add({ digestId: (await bench.row(guild)).id }, { id: "second" });
  await expect.poll(() => cluster.inspect("digest").getJobState("second")).toBe("delayed");
  gate.release();
  await bench.runAt(guild, "2026-03-28T08:00Z");
  expect(news.posts).toHaveLength(1);
  expect(bench.bot.model.requests).toHaveLength(1);
});

test("a worker whose run another has finished meanwhile posts nothing", async () => {
  const { guild, news } = await guildWithDigest();
  const { db, cluster } = bench.bot.services;
  const gate = bench.bot.model.hold();
  bench.setClock("2026-03-28T08:00Z");
  await expect.poll(() => gate.waiting).toBe(1);
  const tomorrow = new Date("2026-03-29T07:00Z");
  const finished = { runId: null, runUntil: null, nextRunAt: tomorrow, wakeAt: tomorrow };
  await db.digest.updateMany({ where: { guildId: guild.id }, data: finished });
  gate.release();
  await expect.poll(() => cluster.inspect("digest").getJobCountByTypes("active")).toBe(0);
  expect(news.posts).toEqual([]);
});

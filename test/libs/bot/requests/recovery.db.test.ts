import pg from "pg";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { summarizeRequests, trackRequests } from "../../../../libs/bot/requests/index.ts";
import { sealReplyTarget } from "../../../../libs/discord/index.ts";
import { hasRedis } from "../../../support/programs.ts";
import { hoursAgo, newGuild, useBot } from "../support.ts";

const bot = useBot({ roles: ["gateway"], env: { GUILDBRIEF_CONCURRENCY: "2" } });
afterEach(() => {
  bot.model.reset();
  return bot.stopRole("resolver");
});

function ask() {
  const { ada, general } = newGuild(bot);
  general.fill(3, undefined, { start: hoursAgo(1) });
  return ada.run("summarize");
}

const records = () => bot.services.db.pendingRequest.findMany();
const waiting = () => bot.services.cluster.queue(summarizeRequests.queue).waiting();
const readsOf = ({ token }: { token: string }) =>
  bot.discord.requests.filter(({ route, path }) => route.startsWith("GET") && path.includes(token));

/** Takes the only waiting job out of the queue, as if it had never been added. */
async function loseJob() {
  await expect.poll(waiting).toBe(1);
  const [job] = await bot.services.cluster.inspect("summarize").getJobs(["prioritized"]);
  await job!.remove();
  return job!.data;
}

test("an ordinary request is recorded, sealed, until it is answered, and its reply is never read", async () => {
  const call = ask();
  await expect.poll(records).toHaveLength(1);
  expect(JSON.stringify(await records())).not.toMatch(new RegExp(`${call.token}|general`));
  await bot.startRole("resolver");
  await call.reply();
  await expect.poll(records).toEqual([]);
  expect(readsOf(call)).toEqual([]);
});

test("a request is recorded before it is acknowledged, but a stuck database doesn't make that late", async () => {
  await bot.startRole("resolver");
  const blocker = new pg.Client(bot.stores.databaseUrl);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query("BEGIN; LOCK pending_requests");
  const call = ask();
  expect((await call.reply()).text).toContain("3 messages");
  expect(call.acknowledgedAfterMs).toBeGreaterThan(450);
  await blocker.query("ROLLBACK");
  await expect.poll(records, { timeout: 30_000 }).toEqual([]);
  expect(call.edits).toHaveLength(1);
});

test.runIf(hasRedis)("a wipe of Redis costs no answer, and doubles none that was under way", async () => {
  await bot.startRole("resolver");
  const gate = bot.model.hold();
  const calls = [ask(), ask(), ask(), ask()];
  await expect.poll(() => gate.waiting).toBe(2);
  await expect.poll(waiting).toBe(2);
  await bot.stores.redis!.wipe();
  await bot.startRole("resolver", { GUILDBRIEF_CONCURRENCY: "10" });

  await expect.poll(() => gate.waiting, { timeout: 60_000 }).toBeGreaterThanOrEqual(4);
  gate.release();
  await expect.poll(records).toEqual([]);
  await bot.stopRole("resolver");
  expect(calls.map(({ edits }) => edits.length)).toEqual([1, 1, 1, 1]);
  expect(calls.flatMap(readsOf)).toHaveLength(2);
  expect(bot.model.requests).toHaveLength(4);
});

test("of what a dead gateway recorded, only the acknowledged and unanswered reaches the model", async () => {
  const lost = ask();
  const payload = await loseJob();
  await bot.stopRole("gateway");

  const unacknowledged = { token: "of-an-interaction-that-has-no-reply" };
  // A resolver of an earlier release answers, and leaves the record.
  const answered = bot.discord.openInteraction(lost.member);
  answered.edit({ body: { content: "A summary." }, files: [] });
  const tracker = trackRequests(bot.services, summarizeRequests);
  for (const { token } of [unacknowledged, answered]) {
    const reply = sealReplyTarget({ applicationId: bot.discord.applicationId, token }, bot.services.vault);
    const request = { correlationId: token, guildId: lost.member.guild.id, askedAt: new Date(), reply };
    await tracker.record({ ...request, priority: 1, payload: { ...payload, ...request } });
  }
  await tracker.stop();

  await bot.startRole("resolver");
  expect((await lost.reply()).text).toContain("3 messages");
  await expect.poll(records).toEqual([]);
  expect(bot.model.requests).toHaveLength(1);
  expect(answered.edits).toHaveLength(1);
});

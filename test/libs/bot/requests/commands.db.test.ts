import { expect, onTestFinished, test, vi } from "vitest";
import { forgetRequests } from "../../../../libs/bot/privacy/erasure.ts";
import { refreshQueue } from "../../../../libs/hosting/index.ts";
import { hasRedis } from "../../../support/programs.ts";
import { EDIT, newGuild, useBot } from "../support.ts";

const bot = useBot({ roles: ["gateway", "fetcher"] });

const records = (guildId: string) => bot.services.db.pendingRequest.findMany({ where: { guildId } });

/** Leaves a record as a process does that dies, or is of an earlier release, and has it found without a job. */
async function abandon(record: Awaited<ReturnType<typeof records>>[number]) {
  await expect.poll(() => records(record.guildId)).toEqual([]);
  await bot.services.db.pendingRequest.create({ data: { ...record, checkAt: new Date(), wasMissing: true } });
  await expect.poll(() => records(record.guildId), { timeout: 30_000 }).toEqual([]);
}

test("a /prompt command whose gateway died after acknowledging it is told so", async () => {
  const { guild } = newGuild(bot);
  const heal = bot.discord.inject({ route: EDIT, latencyMs: 500, status: 400 });
  const call = guild.owner.run("prompt audit");
  await expect.poll(() => bot.discord.refusals.length).toBeGreaterThan(0);
  await bot.stopRole("gateway");
  heal();
  await bot.services.db.pendingRequest.updateMany({ data: { checkAt: new Date(), wasMissing: true } });
  expect((await call.reply()).text).toContain("That was interrupted");
  await bot.startRole("gateway");
});

/** Connects a repository while no fetcher runs, and resolves once its job is recorded and queued. */
async function handOver(name: string) {
  const { guild } = newGuild(bot);
  const { url } = bot.github.createRepository(name, { files: { "system/default.md": "Be brief." } });
  await bot.stopRole("fetcher");
  const call = guild.owner.run("prompt config set", { repo_url: url });
  const handedOver = async () =>
    (await records(guild.id)).find((it) => !it.correlationId.endsWith("gateway"));
  const record = await vi.waitUntil(handedOver, 30_000);
  const queue = bot.services.cluster.queue(refreshQueue);
  await expect.poll(() => queue.uncompletedIds()).toContain(record.correlationId);
  return { call, record, queue, where: { correlationId: record.correlationId } };
}

test("a command that an earlier release's fetcher answered with a card keeps that answer", async () => {
  const { call, record } = await handOver("acme/prompts");
  await bot.startRole("fetcher");
  await call.reply();
  await abandon(record);
  expect(call.edits).toHaveLength(1);
});

test("a command whose job is lost is queued again, and carried out", async () => {
  const { call, record, queue, where } = await handOver("acme/lost");
  await queue.withdraw(record.correlationId);
  await bot.services.db.pendingRequest.update({ where, data: { checkAt: new Date(), wasMissing: true } });
  await bot.startRole("fetcher");
  expect((await call.reply()).text).toContain("Repository connected");
});

test("a command that no fetcher took in time gets an apology, and is audited as failed", async () => {
  const { db } = bot.services;
  const { call, record, where } = await handOver("acme/late");
  const askedAt = new Date(Date.now() - 14 * 60_000);
  await db.pendingRequest.update({ where, data: { checkAt: new Date(), askedAt } });
  expect((await call.reply()).text).toContain("That took too long");
  const changes = await db.configChange.findMany({ where: { guildId: record.guildId } });
  expect(changes).toMatchObject([{ outcome: "failed" }]);
  await bot.startRole("fetcher");
});

test.runIf(hasRedis)(
  "an erasure outlives another and a wipe of Redis, and spares what came after it",
  async () => {
    const { guild } = newGuild(bot);
    const { db, cluster } = bot.services;
    await guild.owner.run("digest create", { schedule: "daily" }).reply();
    guild.kickBot();
    await expect.poll(() => cluster.inspect("erase").getJobCountByTypes("waiting")).toBe(1);
    await forgetRequests(bot.services, { cause: "removed", guildId: guild.id }, new Date());
    guild.inviteBot();
    await expect.poll(() => db.joinedGuild.count({ where: { id: guild.id } })).toBe(1);
    await guild.owner.run("digest create", { schedule: "daily 10:00" }).reply();
    await bot.stores.redis!.wipe();

    await bot.startRole("resolver");
    onTestFinished(() => bot.stopRole("resolver"));
    await expect.poll(() => records(guild.id)).toEqual([]);
    expect(await db.digest.findMany({ where: { guildId: guild.id } })).toMatchObject([{ number: 2 }]);
  },
);

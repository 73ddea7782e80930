import { expect, onTestFinished, test, vi } from "vitest";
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

test("a command that an earlier release's fetcher answered with a card keeps that answer", async () => {
  const { guild } = newGuild(bot);
  const { url } = bot.github.createRepository("acme/prompts", {
    files: { "system/default.md": "Be brief." },
  });
  await bot.stopRole("fetcher");
  const call = guild.owner.run("prompt config set", { repo_url: url });
  const handedOver = async () =>
    (await records(guild.id)).find((it) => !it.correlationId.endsWith("gateway"));
  const record = await vi.waitUntil(handedOver, 30_000);
  await bot.startRole("fetcher");
  await call.reply();
  await abandon(record);
  expect(call.edits).toHaveLength(1);
});

test.runIf(hasRedis)("an erasure outlives a wipe of Redis", async () => {
  const { guild } = newGuild(bot);
  const { db, cluster } = bot.services;
  await guild.owner.run("digest create", { schedule: "daily" }).reply();
  guild.kickBot();
  await expect.poll(() => cluster.inspect("erase").getJobCountByTypes("waiting")).toBe(1);
  await bot.stores.redis!.wipe();

  await bot.startRole("resolver");
  onTestFinished(() => bot.stopRole("resolver"));
  await expect.poll(() => db.digest.count({ where: { guildId: guild.id } })).toBe(0);
  await expect.poll(() => records(guild.id)).toEqual([]);
});

import { afterAll, beforeAll, expect, test } from "vitest";
import type { Guild } from "../../stand-ins/discord/index.ts";
import { type Bot, startBot } from "../../support/bot.ts";

let bot: Bot;

beforeAll(async () => {
  bot = await startBot({ roles: ["resolver", "gateway"] });
});
afterAll(() => bot.close());

async function guildWithData(id?: string): Promise<Guild> {
  const guild = bot.discord.addGuild({ id });
  await guild.owner.run("digest create", { schedule: "daily" }).reply();
  await expect.poll(() => isKnown(guild)).toBe(true);
  return guild;
}

const hasData = async ({ id }: Guild) => (await bot.services.db.digest.count({ where: { guildId: id } })) > 0;
const isKnown = async ({ id }: { id: string }) =>
  (await bot.services.db.joinedGuild.count({ where: { id } })) > 0;

test("a guild that removes the bot loses its data, and one in an outage keeps it", async () => {
  const [unavailable, removed] = [await guildWithData(), await guildWithData()];
  unavailable.startOutage();
  removed.kickBot();

  await expect.poll(() => hasData(removed)).toBe(false);
  await expect.poll(() => isKnown(removed)).toBe(false);
  unavailable.endOutage();
  expect((await unavailable.owner.run("digest list").reply()).text).toContain("daily at 09:00");
});

test("at start, it deletes only the guilds that left its own shards while it was off", async () => {
  const onShard = (shard: bigint, n: bigint) => guildWithData(String((1000n + 2n * n + shard) << 22n));
  const [unavailable, elsewhere, removed] = [
    await onShard(0n, 0n),
    await onShard(1n, 1n),
    await onShard(0n, 2n),
  ];
  const ofAnotherBot = { id: String(900n << 22n) };
  await bot.services.db.joinedGuild.create({ data: { ...ofAnotherBot, applicationId: "1" } });

  await bot.stopRole("gateway");
  unavailable.startOutage();
  removed.kickBot();
  await bot.startRole("gateway", { GUILDBRIEF_SHARDS: "0", GUILDBRIEF_SHARD_COUNT: "2" });
  await expect.poll(() => hasData(removed)).toBe(false);
  await bot.stopRole("gateway");

  expect(await Promise.all([unavailable, elsewhere, ofAnotherBot].map(isKnown))).toEqual([true, true, true]);
  expect(await Promise.all([unavailable, elsewhere].map(hasData))).toEqual([true, true]);
});

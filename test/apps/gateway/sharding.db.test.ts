import { GatewayCloseCodes } from "discord.js";
import { expect, onTestFinished, test } from "vitest";
import type { Gateway } from "../../../apps/gateway/index.ts";
import { type BotOptions, startBot } from "../../support/bot.ts";
import { anyBackend } from "../../support/stores.ts";

async function botWithGuilds(discord: BotOptions["discord"], options?: BotOptions["options"]) {
  const bot = await startBot({ backend: anyBackend, roles: [], discord, options });
  onTestFinished(() => bot.close());
  // The shard is the id's time, modulo the count.
  const guilds = [0n, 1n, 2n, 3n].map((n) => bot.discord.addGuild({ id: String((1200n + n) << 22n) }));
  return { bot, guilds };
}

const shardsOf = async (gateway: { readiness?(): Promise<any> }) => (await gateway.readiness!()).shards;

test("hosts that share the shards take turns to identify, and only one registers the commands", async () => {
  const { bot, guilds } = await botWithGuilds({ maxConcurrency: 2 });
  const hosts = await Promise.all(
    ["0-1", "2,3"].map((shards) =>
      bot.startRole("gateway", { GUILDBRIEF_SHARDS: shards, GUILDBRIEF_SHARD_COUNT: "4" }),
    ),
  );
  for (const host of hosts)
    await expect.poll(() => shardsOf(host)).toMatchObject({ ready: true, count: 4, guilds: 2 });

  expect(bot.discord.identifies.map(({ accepted }) => accepted)).toEqual([true, true, true, true]);
  expect(bot.discord.count("PUT /applications/:application/commands")).toBe(1);
  expect(bot.discord.commands.map(({ name }) => name).sort()).toEqual([
    "Summarize from here",
    "ask",
    "catchup",
    "digest",
    "help",
    "privacy",
    "prompt",
    "summarize",
  ]);
  for (const { owner } of guilds)
    expect((await owner.run("digest list").reply()).text).toContain("no digests");
  expect(bot.discord.refusals).toEqual([]);
});

test("it runs the shards that Discord recommends, and serves the first while the next waits", async () => {
  const { bot, guilds } = await botWithGuilds({ shards: 2 }, { gateway: { identifyWindowSeconds: 600 } });
  const gateway = await bot.startRole("gateway");
  const first = bot.discord.identifies[0]!.shard;

  expect((await guilds[first]!.owner.run("digest list").reply()).text).toContain("no digests");
  expect(await shardsOf(gateway)).toMatchObject({ ready: false, count: 2, guilds: 2 });
  expect(await gateway.services.metrics.metrics()).toContain(`guildbrief_shard_up{shard="${1 - first}"} 0`);
});

test("a dropped shard resumes, waits rather than use the last session, and reports a reset token", async () => {
  const { bot, guilds } = await botWithGuilds({});
  const { discord } = bot;
  const gateway = await bot.startRole("gateway");
  const logged = (words: string) => gateway.services.logs.some(({ msg }) => msg.includes(words));

  discord.disconnect();
  expect((await guilds[0]!.owner.run("digest list").reply()).text).toContain("no digests");
  expect(discord.identifies).toHaveLength(1);
  expect(logged("no connection to Discord")).toBe(true);

  Object.assign(discord.sessionStarts, { remaining: 1, resetAfterMs: 50 });
  discord.disconnect(GatewayCloseCodes.InvalidSeq);
  await expect.poll(() => logged("sessions are nearly used up")).toBe(true);
  expect(await shardsOf(gateway)).toMatchObject({ ready: false });
  discord.sessionStarts.remaining = 1000;
  await expect.poll(() => shardsOf(gateway)).toMatchObject({ ready: true });
  expect(discord.identifies).toHaveLength(2);

  discord.disconnect(GatewayCloseCodes.AuthenticationFailed);
  await expect.poll(() => shardsOf(gateway)).toMatchObject({ ready: false });
  expect(await (gateway as Partial<Gateway>).failure).toMatchObject({ code: "DISCORD_BAD_TOKEN" });
});

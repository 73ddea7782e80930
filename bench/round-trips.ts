import assert from "node:assert/strict";
import type { Cleanup } from "../libs/base/lifecycle.ts";
import { openStage } from "./guilds.ts";
import { median, timed } from "./statistics.ts";

const DISCORD_MS = 150;
const SAMPLES = 9;
/** These don't count against a bot's 50 requests a second. */
const EXEMPT = /^\w+ \/(interactions|webhooks)\//;

/** A guild's first summary, of 100 messages by 25 people, from a distant Discord and an instant model. */
export async function measureFirstSummary(cleanup: Cleanup) {
  const stage = await openStage(cleanup, { keepLog: true });
  const { discord } = stage;
  const guilds = Array.from({ length: SAMPLES + 1 }, () => {
    const guild = discord.addGuild();
    const authors = Array.from({ length: 25 }, (_, index) =>
      guild.addMember({ name: `member${index}`, nick: `Nick${index}` }),
    );
    guild.general.fill(100, undefined, { authors });
    return guild;
  });
  await stage.start("resolver");
  await stage.start("gateway");
  // The processes load some of their code for their own first summary.
  await guilds.pop()!.owner.run("summarize").reply();

  discord.inject({ latencyMs: DISCORD_MS });
  discord.gateway.memberLatencyMs = DISCORD_MS;
  const [requestsBefore, lookupsBefore] = [discord.requests.length, discord.gateway.memberRequests.length];
  const times = [];
  for (const { owner } of guilds)
    times.push(
      await timed(async () => assert.match((await owner.run("summarize").reply()).text, /100 messages/)),
    );

  const routes = discord.requests.slice(requestsBefore).map(({ route }) => route);
  const each = (isCounted: (route: string) => boolean) => routes.filter(isCounted).length / SAMPLES;
  return {
    limited_requests: each((route) => !EXEMPT.test(route)),
    round_trips: median(times) / DISCORD_MS,
    ms: median(times),
    gateway_lookups: (discord.gateway.memberRequests.length - lookupsBefore) / SAMPLES,
    requests: Object.fromEntries(routes.map((route) => [route, each((other) => other === route)])),
  };
}

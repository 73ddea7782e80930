import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import type { Cleanup } from "../libs/base/lifecycle.ts";
import { requestRefresh } from "../libs/hosting/index.ts";
import { type Call, type Guild, startDiscord } from "../test/stand-ins/discord/index.ts";
import { until } from "../test/support/until.ts";
import { addGuilds, ask, connectGuilds, openStage, repositoryOf } from "./guilds.ts";
import { median, quantile, timed } from "./statistics.ts";

const GUILDS = 100;
const BACKLOG = 1000;
const WARM_ROUNDS = 2;
const ROUNDS = 3;
const ACKNOWLEDGEMENTS = 600;
const SETTLE_MS = 10;
const LATENCY_PAIRS = 1000;

/** A gateway, a resolver and a fetcher, on Redis. */
async function startCluster(cleanup: Cleanup) {
  const stage = await openStage(cleanup);
  const guilds = addGuilds(stage, GUILDS, 100);
  await stage.start("fetcher");
  const resolver = await stage.start("resolver");
  await stage.start("gateway");
  const [repository] = await connectGuilds(stage, guilds, repositoryOf(1500));
  return { stage, guilds, resolverPid: resolver.pid, repositoryUrl: repository!.url };
}

async function startFloor(cleanup: Cleanup, name: string, env: NodeJS.ProcessEnv, args: string[] = []) {
  const child = fork(new URL(`floors/${name}.mjs`, import.meta.url), args, { env, execArgv: [] });
  cleanup.defer(() => child.kill());
  await once(child, "message");
  return child.pid!;
}

/** User and system time so far, where Linux tells it. */
function cpuMs(pid: number): number {
  if (process.platform !== "linux") return Number.NaN;
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(" ").slice(13, 15);
  return (Number(user) + Number(system)) * 10;
}

/** Each side drains a backlog in turn, from a queue that was paused while it filled. */
export async function measureThroughput(cleanup: Cleanup) {
  const { stage, guilds, resolverPid } = await startCluster(cleanup);
  const { discord, model, services } = stage;
  const connection = new Redis(stage.redis!.url);
  cleanup.defer(() => connection.disconnect());
  const floorQueue = new Queue("floor", { connection, defaultJobOptions: { removeOnComplete: true } });
  const floorPid = await startFloor(cleanup, "worker", stage.env, [
    String(services.settings.requests.concurrency),
  ]);

  async function askBot(guild: Guild): Promise<Call> {
    const call = ask(guild);
    await call.acknowledged();
    return call;
  }
  async function askFloor(guild: Guild): Promise<Call> {
    const call = discord.openInteraction(guild.owner, { ephemeral: true });
    const { applicationId } = discord;
    await floorQueue.add("summarize", {
      channelId: guild.general.id,
      before: call.id,
      applicationId,
      token: call.token,
    });
    return call;
  }

  const discordCalls = () =>
    [...discord.traffic.counts.values()].reduce(
      (sum, count) => sum + count,
      discord.gateway.memberRequests.length,
    );

  async function drain(queue: Queue, request: typeof askBot, pid: number) {
    await queue.pause();
    const calls: Call[] = [];
    while (calls.length < BACKLOG) calls.push(...(await Promise.all(guilds.map(request))));
    assert(await until(async () => (await queue.count()) === BACKLOG, 10_000));
    const [modelCalls, discordBefore, cpuBefore] = [model.count, discordCalls(), cpuMs(pid)];
    const replies = Promise.all(calls.map((call) => call.reply(undefined, 120_000)));
    const ms = await timed(() => Promise.all([queue.resume(), replies]));
    assert.equal(model.count - modelCalls, BACKLOG, "every summary must call the model");
    return {
      perSecond: (BACKLOG / ms) * 1000,
      cpuMs: (cpuMs(pid) - cpuBefore) / BACKLOG,
      discordCalls: (discordCalls() - discordBefore) / BACKLOG,
    };
  }

  const rounds = [];
  for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
    const bot = await drain(services.cluster.inspect("summarize") as Queue, askBot, resolverPid);
    const floor = await drain(floorQueue, askFloor, floorPid);
    if (round >= 0) rounds.push({ bot, floor });
  }
  return {
    ratio: median(rounds.map(({ bot, floor }) => bot.perSecond / floor.perSecond)),
    per_second: median(rounds.map(({ bot }) => bot.perSecond)),
    floor_per_second: median(rounds.map(({ floor }) => floor.perSecond)),
    cpu_ms: median(rounds.map(({ bot }) => bot.cpuMs)),
    floor_cpu_ms: median(rounds.map(({ floor }) => floor.cpuMs)),
    discord_calls: median(rounds.map(({ bot }) => bot.discordCalls)),
    floor_discord_calls: median(rounds.map(({ floor }) => floor.discordCalls)),
  };
}

/** One command at a time, to the bot and a bare client in turn. On a saturated machine both would only wait for it. */
export async function measureAcknowledgement(cleanup: Cleanup) {
  const { stage, guilds } = await startCluster(cleanup);
  const bare = await startDiscord({ keepLog: false });
  cleanup.defer(() => bare.close());
  bare.commands = stage.discord.commands;
  const twins = addGuilds({ discord: bare }, GUILDS, 0);
  await startFloor(cleanup, "gateway", { ...stage.env, ...bare.env });

  const [bot, floor]: [number[], number[]] = [[], []];
  for (let turn = -ACKNOWLEDGEMENTS / 2; turn < ACKNOWLEDGEMENTS; turn++) {
    const index = Math.abs(turn) % GUILDS;
    const floorMs = await ask(twins[index]!).acknowledged();
    const call = ask(guilds[index]!);
    const botMs = await call.acknowledged();
    await call.reply();
    // What the resolver does after its reply must not slow the bare client's turn.
    await sleep(SETTLE_MS);
    if (turn < 0) continue;
    bot.push(botMs);
    floor.push(floorMs);
  }
  const [p99, floorP99] = [quantile(bot, 0.99), quantile(floor, 0.99)];
  return {
    ratio: p99 / floorP99,
    p99_ms: p99,
    floor_p99_ms: floorP99,
    median_ms: median(bot),
    floor_median_ms: median(floor),
  };
}

/** One summary at a time, from command to reply, in turn for a guild with a repository and for one without. */
export async function measureLatency(cleanup: Cleanup) {
  const { stage, repositoryUrl } = await startCluster(cleanup);
  const { github, services } = stage;
  // Both are new, so that they differ in nothing else.
  const [hosted, builtIn] = addGuilds(stage, 2, 100) as [Guild, Guild];
  await hosted.owner.run("prompt config set", { repo_url: repositoryUrl }).reply();
  const { sourceId } = await services.db.subscription.findUniqueOrThrow({ where: { guildId: hosted.id } });
  github.fail("hang");
  await requestRefresh(services.cluster, { sourceId, cause: "admin" });
  assert(await until(() => github.requests.some((request) => request.status === 0), 10_000));

  const times = new Map<Guild, number[]>([
    [hosted, []],
    [builtIn, []],
  ]);
  for (let pair = 0; pair < LATENCY_PAIRS; pair++) {
    for (const guild of pair % 2 === 0 ? [hosted, builtIn] : [builtIn, hosted]) {
      times.get(guild)!.push(await timed(() => ask(guild).reply()));
    }
  }
  assert.match((await ask(hosted).reply()).text, /system\/default\.md/);
  github.heal();
  const [hostedMs, builtInMs] = [median(times.get(hosted)!), median(times.get(builtIn)!)];
  return { ratio: hostedMs / builtInMs, hosted_ms: hostedMs, built_in_ms: builtInMs };
}

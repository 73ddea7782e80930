import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import pLimit from "p-limit";
import type { Cleanup } from "../libs/base/lifecycle.ts";
import { refreshQueue } from "../libs/hosting/index.ts";
import type { Guild } from "../test/stand-ins/discord/index.ts";
import { sendPush } from "../test/stand-ins/github/index.ts";
import type { BotProcess } from "../test/support/process.ts";
import { sql } from "../test/support/sql.ts";
import { until } from "../test/support/until.ts";
import {
  addGuilds,
  ask,
  connectGuilds,
  fillToTwentyChannels,
  openStage,
  promptOfSize,
  repositoryOf,
  type Stage,
} from "./guilds.ts";
import { median, timed } from "./statistics.ts";

const GITHUB_LATENCY_MS = 100;
const SAMPLES = 9;
const CHECKS = 300;
const SUMMARIES = 500;
const PROMPT_BYTES = 1500;

type Repositories = Awaited<ReturnType<typeof connectGuilds>>;

/** What a cluster costs when each of `count` guilds has twenty channels and a repository of its own. */
export async function measureFleet(cleanup: Cleanup, count: number) {
  const stage = await openStage(cleanup, { maxConcurrency: 16 });
  const guilds = addGuilds(stage, count, 20);
  guilds.forEach(fillToTwentyChannels);

  const roles: Record<string, BotProcess> = {};
  for (const role of ["console", "fetcher", "resolver", "gateway"]) roles[role] = await stage.start(role);
  assert(await until(async () => (await fetch(`${roles.gateway!.url}/readyz`)).ok, 120_000));
  const repositories = await connectGuilds(stage, guilds, repositoryOf(PROMPT_BYTES));

  const firstQueries = await queriesPerSummary(stage, guilds.slice(0, SUMMARIES));
  await summarizeEach(guilds.slice(SUMMARIES));
  await summarizeEach(guilds.slice(0, SUMMARIES));
  const laterQueries = await queriesPerSummary(stage, guilds.slice(0, SUMMARIES));
  const memory = await Promise.all(
    Object.entries(roles).map(async ([role, { url }]) => [role, await residentMb(url)]),
  );

  const requestsPerHour = await githubRequestsPerHour(stage, count);
  stage.github.latencyMs = GITHUB_LATENCY_MS;
  return {
    github_requests_per_hour: requestsPerHour,
    cold_resolve_ms: await coldResolveMs(stage),
    push_to_live_ms: await pushToLiveMs(stage, `${roles.console!.url}/webhooks/github`, guilds, repositories),
    queries_per_summary: laterQueries,
    queries_per_first_summary: firstQueries,
    memory_mb: Object.fromEntries(memory),
  };
}

function summarizeEach(guilds: Guild[]) {
  return pLimit(32).map(guilds, async (guild) =>
    assert.match((await ask(guild).reply()).text, /system\/default\.md/),
  );
}

/** Every statement in Postgres's log while the summaries run, whoever sent it. */
async function queriesPerSummary({ postgres }: Stage, guilds: Guild[]): Promise<number> {
  const statements = () =>
    readFileSync(postgres.logFile, "utf8").match(/LOG: +(statement|execute)/g)?.length ?? 0;
  async function logStatements(which: "all" | "none") {
    await sql(postgres.url, `ALTER SYSTEM SET log_statement = '${which}'`);
    await sql(postgres.url, "SELECT pg_reload_conf()");
    assert(
      await until(
        async () => (await sql(postgres.url, "SHOW log_statement"))[0].log_statement === which,
        5000,
      ),
    );
  }
  await logStatements("all");
  const before = statements();
  await summarizeEach(guilds);
  const count = statements() - before;
  await logStatements("none");
  return count / guilds.length;
}

async function residentMb(url: string): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)?.[1]) / 2 ** 20;
}

/** The checks an hour that the schedules really hold, times the requests that a sample of checks really made. */
async function githubRequestsPerHour(
  { services: { cluster, db }, github }: Stage,
  count: number,
): Promise<number> {
  const queue = cluster.queue(refreshQueue);
  assert(await until(async () => (await queue.scheduleIds()).length === count, 180_000));
  const schedules = await cluster.inspect(refreshQueue.name).getJobSchedulers();
  const checksPerHour = schedules.reduce((sum, { every }) => sum + 3_600_000 / Number(every), 0);

  const sample = await db.promptSource.findMany({ take: CHECKS });
  const isSampled = { id: { in: sample.map(({ id }) => id) } };
  const longAgo = new Date(0);
  await db.promptSource.updateMany({ where: isSampled, data: { fence: longAgo } });
  github.clearRequests();
  for (const { id } of sample) await queue.add({ kind: "check", sourceId: id, cause: "schedule" });
  assert(
    await until(
      async () => (await db.promptSource.count({ where: { ...isSampled, fence: longAgo } })) === 0,
      180_000,
    ),
  );

  const names = new Set(sample.map(({ repository }) => repository));
  const requests = github.requests.filter(({ repository }) => names.has(repository?.fullName ?? ""));
  assert(requests.every(({ status }) => status === 304));
  return (checksPerHour * requests.length) / CHECKS;
}

/** From a command that names a repository nobody has fetched, until a summary has used it. */
async function coldResolveMs(stage: Stage): Promise<number> {
  const times = [];
  for (const [index, guild] of addGuilds(stage, SAMPLES, 20).entries()) {
    const { url } = stage.github.createRepository(`newcomer-${index}/prompts`, {
      files: repositoryOf(PROMPT_BYTES + index),
    });
    times.push(
      await timed(async () => {
        await guild.owner.run("prompt config set", { repo_url: url }).reply();
        await summarizeEach([guild]);
      }),
    );
  }
  return median(times);
}

/** From the webhook's delivery, until a summary names the new commit. */
async function pushToLiveMs(
  { env }: Stage,
  url: string,
  guilds: Guild[],
  repositories: Repositories,
): Promise<number> {
  const times = [];
  for (let index = 0; index < SAMPLES; index++) {
    const repository = repositories[index]!;
    const commit = repository.commit({ "system/default.md": promptOfSize(PROMPT_BYTES, `edit ${index}`) });
    const isLive = async () => (await ask(guilds[index]!).reply()).text.includes(commit.slice(0, 7));
    times.push(
      await timed(async () => {
        await sendPush(repository, { url, secret: env.GITHUB_WEBHOOK_SECRET });
        assert(await until(isLive, 90_000));
      }),
    );
  }
  return median(times);
}

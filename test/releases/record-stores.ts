import assert from "node:assert/strict";
import type { Cleanup } from "../../libs/base/lifecycle.ts";
import type { Call } from "../stand-ins/discord/index.ts";
import { buttonsOf } from "../stand-ins/discord/message-rules.ts";
import { sendPush } from "../stand-ins/github/index.ts";
import { prepareDeployment } from "../support/deployment.ts";
import { until } from "../support/until.ts";
import { readBackup } from "./backup.ts";
import { type Env, probeEnv, type Product } from "./product.ts";
import { dumpQueues } from "./queues.ts";
import { buildWorld, GUILD_TOKEN, type World } from "./world.ts";

const WAIT_MS = 30_000;

/** Uses a release until each table has a row and each kind of job is waiting. Then saves its backup and its queues. */
export async function recordStores(
  product: Product,
  backend: "postgres" | "redis",
  backup: string,
  cleanup: Cleanup,
) {
  const deployment = await prepareDeployment(cleanup, backend, { identifyWindowMs: 0 });
  const world = buildWorld(deployment);
  const { env } = world;
  const { main } = world.guilds;
  async function start(roles: string[], extraEnv: Env = {}) {
    const started = await product.start({ ...env, ...extraEnv }, roles);
    cleanup.defer(() => started.stop());
    return started;
  }

  // A daily digest that was made yesterday is due now.
  const yesterday = await start(["gateway"], probeEnv({ clockShiftMs: -25 * 3_600_000 }));
  await main.run("digest create", { schedule: "daily" }).reply();
  await yesterday.stop();
  await product.run(`token set ${main.id}`, env, { stdin: GUILD_TOKEN });

  const front = await start(["gateway", "console"]);
  const board = bullBoard(front.url, env);
  // The role that queues a digest is the one that runs it.
  await board.put("digest/pause");
  const workers = await start(["fetcher", "resolver"]);
  const detailsButton = await fillTables(world);
  await workers.stop();
  await board.put("digest/resume");

  const calls = await queueJobs(world, front.url);
  await board.awaitJobs({ summarize: 1, refresh: 5, erase: 2, digest: 1 });
  await front.stop();

  await product.node([product.binary, "backup", backup], env);
  const empty = [...readBackup(backup)].filter(([, rows]) => rows.length === 0).map(([table]) => table);
  assert(empty.length === 0, `No row was stored in ${empty.join(", ")}. Add a step to fillTables.`);

  const tokens = Object.fromEntries(Object.entries(calls).map(([kind, { token }]) => [kind, token]));
  return { queues: await dumpQueues(env), discord: { recordedAt: Date.now(), detailsButton, tokens } };
}

/** Resolves to the id of the button under a summary. */
async function fillTables({ guilds, repositories }: World): Promise<string> {
  const { main, pinning, pushing, erasing, leaving } = guilds;
  await main.run("prompt config set", { repo_url: repositories.secret.url }).reply();
  await pushing.run("prompt config set", { repo_url: repositories.pushed.url }).reply();
  for (const guild of [pinning, erasing, leaving])
    await guild.run("prompt config set", { repo_url: repositories.open.url }).reply();

  const privacy = main.shy.run("privacy");
  await privacy.reply();
  await privacy.click("privacy:opt-out").reply();
  const { components } = await main.run("summarize").reply();
  return buttonsOf(components).find(({ label }) => label === "Details")!.custom_id;
}

/** Resolves to the interactions that await an answer, by the kind of their job. */
async function queueJobs({ guilds, repositories, env }: World, url: string): Promise<Record<string, Call>> {
  const { main, connecting, pinning, erasing, leaving } = guilds;
  await sendPush(repositories.pushed, { url: `${url}/webhooks/github`, secret: env.GITHUB_WEBHOOK_SECRET });
  leaving.guild.kickBot();
  const privacy = erasing.run("privacy");
  await privacy.reply();
  await privacy.click("privacy:delete").reply();

  return {
    erase: privacy.click("privacy:confirm-delete"),
    summarize: main.run("summarize", { type: "brief" }),
    test: main.run("prompt config test"),
    refresh: main.run("prompt cache refresh"),
    set: connecting.run("prompt config set", { repo_url: repositories.open.url }),
    pin: pinning.run("prompt config pin", { ref: repositories.open.head() }),
  };
}

function bullBoard(url: string, env: Env) {
  async function ask(method: string, path: string) {
    const headers = { authorization: `Basic ${btoa(`admin:${env.GUILDBRIEF_ADMIN_PASSWORD}`)}` };
    const response = await fetch(`${url}/queues/api/queues${path}`, { method, headers });
    assert(response.ok, `Bull Board answered ${response.status} to ${method} ${path}.`);
    return response;
  }

  return {
    put: (path: string) => ask("PUT", `/${path}`),
    /** Every queue must hold a job, so that a new one can't go unrecorded. */
    async awaitJobs(least: Record<string, number>) {
      let short: any[] = [];
      await until(async () => {
        const { queues }: any = await (await ask("GET", "")).json();
        short = queues.filter(
          ({ name, counts }: any) => counts.waiting + counts.prioritized < (least[name] ?? 1),
        );
        return short.length === 0;
      }, WAIT_MS);
      assert(
        short.length === 0,
        `Too few jobs wait in ${short.map(({ name }) => name).join(", ")}. Add a step to queueJobs.`,
      );
    },
  };
}

import assert from "node:assert/strict";
import type { Cleanup } from "../../libs/base/lifecycle.ts";
import type { Call } from "../stand-ins/discord/index.ts";
import { buttonsOf } from "../stand-ins/discord/message-rules.ts";
import { sendPush } from "../stand-ins/github/index.ts";
import { prepareDeployment } from "../support/deployment.ts";
import { linkFor, signIn, useLink } from "../support/sign-in.ts";
import { until } from "../support/until.ts";
import { readBackup } from "./backup.ts";
import { type Env, probeEnv, type Product } from "./product.ts";
import { dumpQueues } from "./queues.ts";
import { buildWorld, GATED_PUSH, GUILD_TOKEN, type World } from "./world.ts";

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

  // A daily digest or catch-up that was set yesterday is due now.
  const yesterday = await start(["gateway"], probeEnv({ clockShiftMs: -25 * 3_600_000 }));
  await main.run("digest create", { schedule: "daily" }).reply();
  await main.shy.run("catchup", { schedule: "daily" }).reply();
  await yesterday.stop();
  await product.run(`token set ${main.id}`, env, { stdin: GUILD_TOKEN });

  const front = await start(["gateway", "console"]);
  const board = bullBoard(front.url, env);
  // Workers queue these themselves, and would run them at once.
  for (const queue of ["digest", "catchup", "eval"]) await board.put(`${queue}/pause`);
  const workers = await start(["fetcher", "resolver"]);
  const { detailsButton, cookie } = await fillTables(world);
  await pushToGate(world, "runningEvals");
  await board.awaitJobs({ digest: 1, catchup: 1, eval: 1 });
  await board.put("gate/pause");
  await pushToGate(world, "fetchingEvals");
  await workers.stop();
  for (const queue of ["digest", "catchup", "eval", "gate"]) await board.put(`${queue}/resume`);

  const calls = await queueJobs(world, front.url);
  // Every queue must hold a job, so that a new one can't go unrecorded.
  await board.awaitJobs({ tasks: 2, refresh: 6, erase: 2 }, { others: 1 });
  await front.stop();

  await product.node([product.binary, "backup", backup], env);
  const empty = [...readBackup(backup)].filter(([, rows]) => rows.length === 0).map(([table]) => table);
  assert(empty.length === 0, `No row was stored in ${empty.join(", ")}. Add a step to fillTables.`);

  const tokens = Object.fromEntries(Object.entries(calls).map(([kind, { token }]) => [kind, token]));
  return {
    queues: await dumpQueues(env),
    discord: { recordedAt: Date.now(), detailsButton, cookie, tokens },
  };
}

/** Resolves to the id of a button under a summary, and the cookie of a session in the dashboard. */
async function fillTables({ guilds, repositories }: World) {
  const { main, pinning, pushing, erasing, leaving, experimenting, branching, editing, extending } = guilds;
  await main.run("prompt config set", { repo_url: repositories.secret.url }).reply();
  await pushing.run("prompt config set", { repo_url: repositories.pushed.url }).reply();
  for (const guild of [pinning, erasing, leaving])
    await guild.run("prompt config set", { repo_url: repositories.open.url }).reply();
  for (const guild of [experimenting, branching])
    await guild.run("prompt config set", { repo_url: repositories.branched.url }).reply();
  await experimenting.run("prompt experiment start", { branch: "shorter" }).reply();
  await extending.run("prompt config set", { repo_url: repositories.child.url }).reply();
  await editing.run("prompt variable set", { name: "role", value: "pirate" }).reply();
  await (await editing.run("prompt edit").submit("Answer as a {var.role}.")).reply();

  const privacy = main.shy.run("privacy");
  await privacy.reply();
  await privacy.click("privacy:opt-out").reply();
  await main.run("catchup").reply();
  const summary = main.run("summarize");
  const buttons = buttonsOf((await summary.reply()).components);
  const idOf = (name: string) => buttons.find(({ label }) => label === name)!.custom_id;
  await summary.click(idOf("👍")).reply();
  return { detailsButton: idOf("Details"), cookie: (await signIn(main.admin)).cookie };
}

/** Has the gate of the guild of that name hold a push to the repository of that name. */
async function pushToGate({ guilds, repositories }: World, name: "fetchingEvals" | "runningEvals") {
  await guilds[name].run("prompt config set", { repo_url: repositories[name].url }).reply();
  await guilds[name].run("prompt config gate").reply();
  repositories[name].commit(GATED_PUSH);
  await guilds[name].run("prompt cache refresh").reply();
}

/** Resolves to the interactions that await an answer, by the kind of their job. */
async function queueJobs({ guilds, repositories, env }: World, url: string): Promise<Record<string, Call>> {
  const { main, connecting, pinning, erasing, leaving, branching, editing } = guilds;
  await sendPush(repositories.pushed, { url: `${url}/webhooks/github`, secret: env.GITHUB_WEBHOOK_SECRET });
  leaving.guild.kickBot();
  const privacy = erasing.run("privacy");
  await privacy.reply();
  await privacy.click("privacy:delete").reply();
  // Signing in waits for a resolver, until the console stops.
  useLink(await linkFor(editing.admin)).catch(() => {});

  return {
    erase: privacy.click("privacy:confirm-delete"),
    summarize: main.run("summarize", { type: "brief" }),
    ask: main.run("ask", { question: "When do we sail?" }),
    catchup: main.run("catchup", { since: "2h" }),
    experiment: branching.run("prompt experiment start", { branch: "shorter" }),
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
    async awaitJobs(least: Record<string, number>, { others = 0 } = {}) {
      let short: any[] = [];
      await until(async () => {
        const { queues }: any = await (await ask("GET", "")).json();
        short = queues.filter(
          ({ name, counts }: any) => counts.waiting + counts.prioritized < (least[name] ?? others),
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

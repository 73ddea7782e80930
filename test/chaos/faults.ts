import assert from "node:assert/strict";
import { summarizeRequests } from "../../libs/bot/requests/index.ts";
import { refreshQueue } from "../../libs/hosting/index.ts";
import { until } from "../support/until.ts";
import type { Outcome } from "./outcome.ts";
import type { Scene } from "./scene.ts";

export interface Fault {
  name: string;
  /** Whether the short form includes it. */
  short?: true;
  needsRedis?: true;
  /** What a request may come to besides a model's summary. Anything else fails the run. */
  excuses?: Outcome[];
  strike(scene: Scene): unknown;
  mend?(scene: Scene): unknown;
  /** What else must be true once it has recovered. */
  verify?(scene: Scene): Promise<void>;
}

const kill = (role: string): Fault => ({
  name: `kill -9 the ${role}`,
  strike: (scene) => scene.stop(role, "SIGKILL"),
  mend: (scene) => scene.start(role),
});

/** At the worst moment: Discord has carried out a request of the role's, which hasn't heard so. */
const killUnanswered = (role: string, doing: string, route: string): Fault => ({
  ...kill(role),
  name: `kill -9 the ${role} as it ${doing}`,
  short: true,
  async strike(scene) {
    const answerAgain = scene.discord.inject({ route, withholdResponse: true });
    const enough = scene.discord.count(route) + 5;
    for (let sent = 0; sent < 5; sent++) scene.ask();
    assert(await until(() => scene.discord.count(route) >= enough, 60_000), `too few calls of ${route}`);
    await scene.stop(role, "SIGKILL");
    answerAgain();
  },
});

/** Wipes it with jobs both running and waiting. The running ones last until the others are queued again. */
async function wipeBusyRedis(scene: Scene): Promise<void> {
  const queue = scene.observer.cluster.queue(summarizeRequests.queue);
  const requeued = () =>
    scene.all.flatMap(({ logs }) => logs.filter(({ msg }) => msg.startsWith("queued a request again")))
      .length;
  const before = requeued();
  const gate = scene.model.hold();
  async function askUntilBusy(): Promise<boolean> {
    await Promise.allSettled(Array.from({ length: 5 }, () => scene.ask().acknowledged()));
    return gate.waiting > 0 && (await queue.waiting()) >= 10;
  }
  assert(await until(askUntilBusy, 60_000), "no job waits");
  await scene.redis!.wipe();
  void until(() => requeued() > before, 30_000).then(() => gate.release());
}

const drain = (role: string): Fault => ({
  name: `SIGTERM the ${role}`,
  async strike(scene) {
    assert.equal(await scene.stop(role, "SIGTERM"), 0);
    if (role !== "resolver") return;
    const { active } = await scene.observer.cluster.inspect("summarize").getJobCounts("active");
    assert.equal(active, 0, "a resolver that drained left jobs unfinished");
  },
  mend: (scene) => scene.start(role),
});

/** A new commit reaches members, which takes the gateway, the queue, the fetcher and the resolver's cache. */
async function commitGoesLive(scene: Scene): Promise<void> {
  const commit = scene.repository.commit({ "system/default.md": `Summarize the plan, as of ${Date.now()}.` });
  const isLive = async () => {
    await scene.guilds[0]!.owner.run("prompt cache refresh", {}).reply(undefined, 90_000);
    return (await scene.ask().reply()).text.includes(commit.slice(0, 7));
  };
  assert(await until(isLive, 45_000), "a new commit did not go live");
}

/** The budgets are kept there, and the model isn't called without them. */
const WITHOUT_POSTGRES: Outcome[] = ["told not queued", "extractive"];

export const faults: Fault[] = [
  kill("resolver"),
  killUnanswered("resolver", "answers", "PATCH /webhooks/:application/:token/messages/@original"),
  { ...kill("gateway"), excuses: ["not acknowledged"] },
  {
    ...killUnanswered("gateway", "acknowledges", "POST /interactions/:interaction/:token/callback"),
    excuses: ["not acknowledged"],
  },
  { ...kill("fetcher"), verify: commitGoesLive },
  kill("console"),
  drain("resolver"),
  { ...drain("gateway"), excuses: ["not acknowledged"] },
  {
    name: "kill -9 Redis and restart it",
    short: true,
    needsRedis: true,
    excuses: ["told not queued"],
    strike: (scene) => scene.redis!.kill(),
    mend: (scene) => scene.redis!.start(),
  },
  {
    name: "restart Postgres",
    short: true,
    excuses: WITHOUT_POSTGRES,
    strike: (scene) => scene.postgres.stop(),
    mend: (scene) => scene.postgres.start(),
    verify: commitGoesLive,
  },
  { name: "kill -9 Postgres", excuses: WITHOUT_POSTGRES, strike: (scene) => scene.postgres.crash() },
  {
    name: "cut GitHub",
    strike(scene) {
      scene.github.fail("drop");
      for (const guild of scene.guilds) guild.owner.run("prompt cache refresh", {});
    },
    mend: (scene) => scene.github.heal(),
    verify: commitGoesLive,
  },
  {
    name: "fail the model",
    excuses: ["extractive"],
    async strike(scene) {
      scene.model.always({ fault: "server-error" });
      // Retries would hide a short outage, so it lasts until a member has met it.
      assert.match((await scene.ask().reply()).text, /extractive/i);
    },
    mend(scene) {
      const { latencyMs } = scene.model;
      scene.model.reset();
      scene.model.latencyMs = latencyMs;
    },
  },
  {
    name: "wipe Redis",
    short: true,
    needsRedis: true,
    strike: wipeBusyRedis,
    async verify({ observer, guilds }) {
      const schedules = () => observer.cluster.queue(refreshQueue).scheduleIds();
      assert(
        await until(async () => (await schedules()).length === 1, 45_000),
        "the refresh schedule is gone",
      );
      for (const guild of guilds) {
        assert.match((await guild.owner.run("digest list", {}).reply()).text, /Europe\/Berlin/);
        assert.match((await guild.owner.run("prompt config view", {}).reply()).text, /acme\/prompts/);
      }
    },
  },
];

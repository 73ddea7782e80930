import assert from "node:assert/strict";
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
  /** The queue itself is thrown away, with the requests in it, so none is sent meanwhile. */
  whenIdle?: true;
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
  { ...kill("resolver"), short: true },
  { ...kill("gateway"), excuses: ["not acknowledged", "never queued"] },
  { ...kill("fetcher"), verify: commitGoesLive },
  kill("console"),
  { ...drain("resolver"), short: true },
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
    whenIdle: true,
    strike: (scene) => scene.redis!.wipe(),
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

import type { Cleanup } from "../../libs/base/lifecycle.ts";
import { openServices } from "../../libs/cluster/runtime/index.ts";
import type { Call } from "../stand-ins/discord/index.ts";
import { prepareDeployment } from "../support/deployment.ts";
import { type BotProcess, startProcess } from "../support/process.ts";

const GUILDS = 10;
/** Long enough that every fault finds requests under way. */
const MODEL_LATENCY_MS = 400;
/** Enough, at that latency, for the fastest stream that a trial sends. */
const CONCURRENCY = 48;
export const PROMPT_FILE = "system/default.md";

/** One process for each role, and guilds that each have a repository and a digest. */
export async function setScene(cleanup: Cleanup, backend: "postgres" | "redis") {
  const deployment = await prepareDeployment(cleanup, backend, { keepLog: false });
  const { env, discord, github, model } = deployment;
  model.latencyMs = MODEL_LATENCY_MS;
  env.GUILDBRIEF_CONCURRENCY = String(CONCURRENCY);
  // Discord forgets a nonce within minutes, so one must not hide a second post here.
  discord.on("post", () => queueMicrotask(() => discord.forgetNonces()));

  const observer = await openServices({ ...env, GUILDBRIEF_LOG_LEVEL: "silent" });
  cleanup.defer(() => observer.close());

  const guilds = Array.from({ length: GUILDS }, () => discord.addGuild());
  const earlier = { start: new Date(Date.now() - 5 * 60_000), everyMs: 1000 };
  for (const { general } of guilds)
    general.fill(100, (index) => `We agreed on point ${index} of the plan.`, earlier);
  const digestChannels = guilds.map((guild) => guild.addChannel({ name: "digests" }));

  const processes = new Map<string, BotProcess>();
  const all: BotProcess[] = [];
  async function start(role: string): Promise<void> {
    const started = await startProcess(env, { roles: [role] });
    processes.set(role, started);
    all.push(started);
  }
  cleanup.defer(() => Promise.all(all.map((running) => running.stop())));
  await Promise.all(["console", "fetcher", "resolver", "gateway"].map(start));

  const repository = github.createRepository("acme/prompts", {
    files: { [PROMPT_FILE]: "Summarize the plan." },
  });
  for (const [index, guild] of guilds.entries()) {
    await guild.owner.run("prompt config set", { repo_url: repository.url }).reply();
    const digest = { schedule: "daily 09:00", timezone: "Europe/Berlin", post_in: digestChannels[index]! };
    await guild.owner.run("digest create", digest).reply();
  }

  let sent = 0;
  const calls: Call[] = [];
  return {
    ...deployment,
    observer,
    guilds,
    digestChannels,
    repository,
    all,
    /** Every request since the last call. */
    takeCalls: () => calls.splice(0),
    start,
    stop(role: string, signal: NodeJS.Signals) {
      const stopping = processes.get(role)!.stop(signal);
      processes.delete(role);
      return stopping;
    },
    isRunning: (role: string) => processes.has(role),
    async isReady() {
      const answers = [...processes.values()].map(({ url }) =>
        fetch(`${url}/readyz`).then(
          ({ ok }) => ok,
          () => false,
        ),
      );
      return (await Promise.all(answers)).every(Boolean);
    },
    /** Each request sees a new message, so that none is answered from the cache. */
    ask() {
      const guild = guilds[sent++ % GUILDS]!;
      guild.general.say(guild.owner, `Request number ${sent} is on its way.`);
      const call = guild.owner.run("summarize", {});
      calls.push(call);
      return call;
    },
  };
}

export type Scene = Awaited<ReturnType<typeof setScene>>;

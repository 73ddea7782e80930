import { expect } from "vitest";
import { type FetcherOptions, startFetcher } from "../../../apps/fetcher/index.ts";
import type { Running } from "../../../libs/cluster/runtime/index.ts";
import { openHosting, readStatus, requestRefresh } from "../../../libs/hosting/index.ts";
import { previewPrompts, resolvePrompts } from "../../../libs/prompts/index.ts";
import type { Files } from "../../stand-ins/github/index.ts";
import { type BotOptions, startBot } from "../../support/bot.ts";

export const BUILT_IN = "(built-in)";

/** For tests that wait for a retry, a notice or a schedule. Otherwise upkeep runs only at the start. */
export const EAGER_UPKEEP = { upkeepMs: 150 };

/** A small valid repository whose system prompt is `text`. */
export const promptFiles = (text: string): Files => ({
  "schema-version": "v1",
  PATH: "system/default.md\nuser/default.md\n",
  "system/default.md": text,
  "user/default.md": "Summarize {channel}.",
});

export const systemPrompt = (text: string): Files => ({ "system/default.md": text });

/** A gateway and a fetcher, and beside them one more worker, which sees what a resolver would be served. */
export async function startScene({ env, options, ...botOptions }: BotOptions = {}) {
  const fetcher = {
    upkeepMs: 3_600_000,
    backoffMs: 50,
    refusalMs: 0,
    // One file's tests share a breaker, and only the test of the breaker wants it to open.
    github: { breaker: { minimumRequests: 1_000_000 } },
    ...options?.fetcher,
  };
  const bot = await startBot({
    roles: ["fetcher", "gateway"],
    env: { GUILDBRIEF_GUILD_GITHUB_REQUESTS: "1000", ...env },
    options: { ...options, fetcher },
    ...botOptions,
  });
  const { github, discord, services } = bot;
  const worker = await bot.stores.connect(bot.env);
  const hosting = await openHosting(worker, { saveUsageMs: 100 });
  const fetchers: Running[] = [];
  let repositories = 0;

  function addRepository(
    text: string,
    more: { files?: Files; private?: boolean; defaultBranch?: string } = {},
  ) {
    const files = { ...promptFiles(text), ...more.files };
    return github.createRepository(`acme/prompts-${++repositories}`, { ...more, files });
  }

  function addGuild() {
    const guild = discord.addGuild();
    const status = async () => (await readStatus(services.db, guild.id))!;

    async function served() {
      const { snapshot, origin, fallback } = await hosting.promptsFor(guild.id);
      const resolution = resolvePrompts(snapshot, {});
      const text = resolution.system.path ? previewPrompts(resolution).system : BUILT_IN;
      return { text, commit: origin?.commit, fallback: fallback?.reason };
    }

    const run = async (command: string, values: Record<string, unknown> = {}, as = guild.owner) =>
      (await as.run(`prompt ${command}`, values as never).reply()).text;

    return {
      guild,
      id: guild.id,
      run,
      status,
      served,
      set: (repo_url: string, branch?: string) =>
        run("config set", branch ? { repo_url, branch } : { repo_url }),
      /** Waits until another worker serves this system prompt, with this reason for a fallback or with none. */
      gets: (text: string, fallback?: string) => expect.poll(served).toMatchObject({ text, fallback }),
      /** Runs a background refresh of the guild's source to its end, as its schedule would. */
      async refresh() {
        const { sourceId } = await status();
        const fence = async () =>
          (await services.db.promptSource.findUnique({ where: { id: sourceId } }))?.fence;
        const before = await fence();
        await requestRefresh(services.cluster, { sourceId, cause: "push" });
        await expect.poll(fence).not.toEqual(before);
      },
    };
  }

  return {
    ...bot,
    worker,
    hosting,
    addRepository,
    addGuild,
    /** A guild that has just connected a repository of its own. */
    async connected(text: string, more?: Parameters<typeof addRepository>[1]) {
      const repo = addRepository(text, more);
      const server = addGuild();
      expect(await server.set(repo.url)).toContain("Repository connected");
      return { repo, server };
    },
    /** Another fetcher, in a process of its own. */
    async startFetcher(own: FetcherOptions = {}, extraEnv: Record<string, string | undefined> = {}) {
      const process = await bot.stores.connect({ ...bot.env, ...extraEnv });
      const running = await startFetcher(process, { ...fetcher, ...own });
      fetchers.push(running);
      return { ...running, services: process };
    },
    requestsTo: (repo: unknown) => github.requests.filter(({ repository }) => repository === repo),
    async close() {
      github.heal();
      await Promise.all(fetchers.map((running) => running.stop()));
      await hosting.close();
      await bot.close();
    },
  };
}

export type Scene = Awaited<ReturnType<typeof startScene>>;

/** The sum of a metric's series that have these labels. */
export async function metric(
  { metrics }: Pick<Scene["services"], "metrics">,
  name: string,
  labels: object = {},
) {
  const { values } = await metrics.getSingleMetric(name)!.get();
  const matches = (series: (typeof values)[number]) =>
    Object.entries(labels).every(([label, value]) => String(series.labels[label]) === value);
  return values.filter(matches).reduce((sum, { value }) => sum + value, 0);
}

import type { Cleanup } from "../libs/base/lifecycle.ts";
import { openServices } from "../libs/cluster/runtime/index.ts";
import { sourceIdOf } from "../libs/hosting/index.ts";
import type { DiscordOptions, Guild } from "../test/stand-ins/discord/index.ts";
import { prepareDeployment } from "../test/support/deployment.ts";
import { type ProcessOptions, startProcess } from "../test/support/process.ts";

const WORDS =
  "release build review plan test deploy branch bug schedule design cache index user report".split(" ");

/** A line of about 90 characters that differs for every `seed`. */
function chatLine(seed: number): string {
  const words = Array.from(
    { length: 12 },
    (_, index) => WORDS[(seed * (index + 3) + index * index) % WORDS.length],
  );
  return `About ${words.join(" ")} (${seed}).`;
}

export function promptOfSize(bytes: number, name: string): string {
  const opening = `Summarize #{{channel}} of {{guild_name}} as ${name}: {{message_count}} messages, {{type}}.\n`;
  return opening.padEnd(bytes, "Name each decision, who made it, and what is still open.\n");
}

export const CHANNELS = ["help", "bugs", "ideas", "releases", "design", "events", "random"];

/** Ten prompts, routed by channel, category and type. */
export function repositoryOf(promptBytes: number): Record<string, string> {
  const paths = [
    ...CHANNELS.map((name) => `channels/${name}.md`),
    "categories/dev.md",
    "brief/system.md",
    "system/default.md",
  ];
  return {
    "schema-version": "v1",
    PATH: "channels/{channel}.md\ncategories/{category}.md\n{type}/system.md\nsystem/default.md\n",
    ...Object.fromEntries(paths.map((path) => [path, promptOfSize(promptBytes, path)])),
  };
}

/** Stand-ins, the stores, and the means to run a role on them as a process, or all roles as one. */
export async function openStage(
  cleanup: Cleanup,
  discordOptions: DiscordOptions = {},
  backend: "redis" | "postgres" = "redis",
) {
  const deployment = await prepareDeployment(cleanup, backend, { keepLog: false, ...discordOptions });
  const env: typeof deployment.env & { GITHUB_WEBHOOK_SECRET: string } = {
    ...deployment.env,
    GITHUB_TOKEN: deployment.github.addToken({ hourlyLimit: 1_000_000 }),
    GITHUB_WEBHOOK_SECRET: "a secret for the benchmark",
    GUILDBRIEF_QUEUE_LIMIT: "100000",
    GUILDBRIEF_GUILD_GITHUB_REQUESTS: "1000",
  };
  const services = await openServices({ ...env, GUILDBRIEF_LOG_LEVEL: "error" });
  cleanup.defer(() => services.close());

  async function start(role?: string, options?: ProcessOptions) {
    const running = await startProcess(env, { roles: role ? [role] : undefined, ...options });
    cleanup.defer(() => running.stop());
    return running;
  }
  return { ...deployment, env, services, start };
}

export type Stage = Awaited<ReturnType<typeof openStage>>;

/**
 * Gives every guild a repository and a snapshot of its own, which is the costliest case. The first guild sets its
 * own by command, and its rows are copied: GitHub's limits would make ten thousand commands take most of an hour.
 */
export async function connectGuilds(
  { github, services: { db } }: Stage,
  guilds: Guild[],
  files: Record<string, string>,
) {
  const [first, ...others] = guilds as [Guild, ...Guild[]];
  const template = github.createRepository("guild-0/prompts", { files });
  await first.owner.run("prompt config set", { repo_url: template.url }).reply();
  const { source, snapshot, ...subscription } = await db.subscription.findUniqueOrThrow({
    where: { guildId: first.id },
    include: { source: true, snapshot: true },
  });
  const state = source.state as { repository: object };

  const copies = others.map(({ id: guildId }, index) => {
    const owner = `guild-${index + 1}`;
    const fork = github.fork(template, `${owner}/prompts`);
    const names = { repository: fork.fullName, repositoryId: String(fork.id) };
    const snapshotId = `${snapshot.id}-${index}`;
    const sourceId = sourceIdOf({ ...source, ...names });
    const ownState = { ...state, snapshotId, repository: { ...state.repository, id: fork.id, owner } };
    return {
      fork,
      snapshot: { ...snapshot, id: snapshotId, repositoryId: names.repositoryId },
      source: { ...source, ...names, id: sourceId, snapshotId, state: ownState, extendedState: undefined },
      subscription: { ...subscription, ...names, guildId, sourceId, snapshotId, errorProblems: [] },
    };
  });
  await db.$transaction(
    [
      db.guildConfig.createMany({ data: others.map(({ id }) => ({ guildId: id })) }),
      db.promptSnapshot.createMany({ data: copies.map((copy) => copy.snapshot) }),
      db.promptSource.createMany({ data: copies.map((copy) => copy.source) }),
      db.subscription.createMany({ data: copies.map((copy) => copy.subscription) }),
    ],
    { timeout: 120_000 },
  );
  return [template, ...copies.map((copy) => copy.fork)];
}

let asked = 0;

/** A request whose transcript no earlier one had. It is private, so that no reply joins the history. */
export function ask(guild: Guild) {
  guild.general.say(guild.owner, chatLine(1000 + asked++));
  return guild.owner.run("summarize", { private: true });
}

/** Guilds whose general channel holds a conversation among eight members. */
export function addGuilds({ discord }: Pick<Stage, "discord">, count: number, messages: number): Guild[] {
  return Array.from({ length: count }, () => {
    const guild = discord.addGuild();
    const authors = Array.from({ length: 8 }, (_, index) => guild.addMember({ name: `member${index}` }));
    guild.general.fill(messages, chatLine, { authors });
    return guild;
  });
}

export function fillToTwentyChannels(guild: Guild): void {
  for (let index = 1; index < 20; index++) guild.addChannel({ name: `channel-${index}` });
}

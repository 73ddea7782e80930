// Two invented servers with a month of invented activity, for looking around the dashboard.
import { randomUUID } from "node:crypto";
import { createInterface } from "node:readline";
import { ChannelType } from "discord-api-types/v10";
import { DAY_MS } from "../../libs/base/durations.ts";
import { packagePath } from "../../libs/base/installation.ts";
import type { Cleanup } from "../../libs/base/lifecycle.ts";
import { openServices, type Services } from "../../libs/cluster/runtime/index.ts";
import { readExperiment, readVersions, saveEdits } from "../../libs/hosting/index.ts";
import type { Discord, Guild } from "../../test/stand-ins/discord/index.ts";
import { readFolder } from "../../test/stand-ins/github/index.ts";
import { prepareDeployment } from "../../test/support/deployment.ts";
import { linkFor } from "../../test/support/sign-in.ts";
import { holdConversation } from "./conversation.ts";
import { narrate } from "./screen.ts";
import { runBot } from "./stage.ts";

const REPOSITORY = "demo-studio/prompts";
const LAYOUT = {
  Studio: ["release-planning", "design", "incidents"],
  Community: ["announcements", "bug-reports", "off-topic"],
};

const INTRODUCTION = "You summarize #{channel} for the people of {guild_name} who were away.";
const SAVES: Record<string, string>[] = [
  { "system/default.md": `${INTRODUCTION}\n\nList the main topics, and what was said about each.\n` },
  { "channels/bug-reports/system.md": "List each bug once, with how to reproduce it and who is on it.\n" },
  {
    "system/default.md": `${INTRODUCTION}\n\nStart with the decisions, then who does what and by when.\nEnd with the questions that nobody answered.\n\nKeep the tone {var.tone}.\n`,
  },
];

/** Never resolves: a signal ends the demo. */
export async function hostDashboard(cleanup: Cleanup): Promise<void> {
  narrate("Starting the bot and its database… Nothing leaves this machine.");
  const guilds = await startDashboardDemo(cleanup);
  async function showLinks() {
    for (const guild of guilds) console.log(`\n${guild.name}\n  ${await linkFor(guild.owner)}`);
    narrate("Each link works once, for ten minutes. Press Enter for new ones, or Ctrl-C to stop.");
  }
  narrate(
    "These servers and their month of activity are invented. The first writes its prompts in the bot, and the second " +
      "has a repository. With no model, Try it quotes the same sentences whatever the prompt.",
  );
  await showLinks();
  for await (const _ of createInterface(process.stdin)) await showLinks();
  await new Promise(() => {});
}

/** Runs the bot, and resolves to its servers: one with prompts written in the bot, and one with a repository. */
export async function startDashboardDemo(cleanup: Cleanup): Promise<Guild[]> {
  const { discord, github, ...deployment } = await prepareDeployment(cleanup, "postgres");
  const env = {
    ...deployment.env,
    GUILDBRIEF_MODEL: "extractive",
    GUILDBRIEF_GUILD_DAILY_BUDGET_USD: "0.5",
    GUILDBRIEF_GUILD_GITHUB_REQUESTS: "100",
  };
  const services = await openServices({ ...env, GUILDBRIEF_LOG_LEVEL: "error" });
  cleanup.defer(() => services.close());
  await runBot(cleanup, env);

  const written = await addServer(discord, "Demo Club");
  const author = { guildId: written.id, actor: written.owner.id };
  let base: string | undefined;
  for (const edits of SAVES) {
    const result = await saveEdits(services, author, { base, edits });
    if (result.outcome !== "saved") throw new Error(`A sample prompt was refused: ${JSON.stringify(result)}`);
    base = result.version.commit;
  }

  const connected = await addServer(discord, "Demo Studio");
  const repository = github.createRepository(REPOSITORY, {
    files: { ...readFolder(packagePath("examples/support")), ...SAVES[0] },
  });
  await connected.owner.run("prompt config set", { repo_url: REPOSITORY }).reply();
  repository.commit(SAVES[2]!);
  await connected.owner.run("prompt cache refresh").reply();
  repository.setBranch("shorter", repository.head());
  repository.commit(
    { "system/default.md": `${INTRODUCTION} Use three bullets at most.\n` },
    { branch: "shorter" },
  );
  await connected.owner.run("prompt experiment start", { branch: "shorter" }).reply();

  if (!(await readExperiment(services.db, connected.id)))
    throw new Error("The sample experiment didn't start.");

  for (const { id } of [written, connected]) await inventMonth(services, id);
  return [written, connected];
}

async function addServer(discord: Discord, name: string): Promise<Guild> {
  const guild = discord.addGuild({ name });
  guild.addRole({ name: "Moderators" });
  const [planning] = Object.entries(LAYOUT).flatMap(([category, channels]) => {
    const parent = guild.addChannel({ name: category, type: ChannelType.GuildCategory });
    return channels.map((channel) => guild.addChannel({ name: channel, parent }));
  });
  holdConversation(planning!);
  await guild.owner.run("prompt variable set", { name: "tone", value: "warm and brief" }).reply();
  await guild.owner.run("digest create", { schedule: "weekdays 9am", channel: planning }).reply();
  return guild;
}

/** Spreads the guild's versions over 30 days, each liked a little more than the last. */
async function inventMonth({ db }: Services, guildId: string): Promise<void> {
  const versions = (await readVersions(db, guildId)).reverse();
  const experiment = await readExperiment(db, guildId);
  const spanDays = 30 / versions.length;
  const daysAgo = (days: number) => new Date(Date.now() - days * DAY_MS);
  for (const [index, { snapshotId }] of versions.entries()) {
    const deliveredAt = daysAgo(30 - index * spanDays);
    await db.delivery.updateMany({ where: { guildId, snapshotId }, data: { deliveredAt } });
  }
  await db.experiment.updateMany({ where: { guildId }, data: { startedAt: daysAgo(7) } });

  let seed = 7;
  const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  const summaries = [];
  const votes = [];
  for (let day = 0; day < 30; day++) {
    const createdAt = daysAgo(29 - day);
    const index = Math.floor(day / spanDays);
    const isWeekend = createdAt.getUTCDay() % 6 === 0;
    for (let left = (22 + day + 14 * random()) * (isWeekend ? 0.45 : 1); left > 0; left--) {
      const correlationId = randomUUID();
      const lot = Math.floor(200 * random());
      const side = experiment && day >= 23 ? (lot % 2 ? "branch" : "live") : undefined;
      const isBranch = side === "branch";
      summaries.push({
        correlationId,
        guildId,
        createdAt,
        file: "system/default.md",
        version: isBranch ? experiment?.version?.commit : versions[index]?.commit,
        ...(side && { experimentId: experiment?.id, side, lot }),
        costUsd: 0.003 + 0.006 * random(),
        words: Math.round((isBranch ? 60 : 140) + 60 * random()),
        points: 8,
        flagged: Number(random() < 0.1),
        promptsFellBack: false,
        modelFellBack: random() < (day === 11 ? 0.25 : 0.012),
      });
      const isUp = random() < 0.68 + 0.1 * index;
      if (random() < 0.45) votes.push({ correlationId, userId: String(lot), isUp });
    }
  }
  await db.summaryMeasure.createMany({ data: summaries });
  await db.vote.createMany({ data: votes });
}

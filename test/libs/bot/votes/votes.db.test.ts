import { expect, test } from "vitest";
import { requestErasure } from "../../../../libs/bot/privacy/index.ts";
import { summaryStore } from "../../../../libs/bot/storage/index.ts";
import {
  castVote,
  readDays,
  readExperimentReport,
  readVotesByVersion,
} from "../../../../libs/bot/votes/index.ts";
import { assign } from "../../../../libs/hosting/experiments/sides.ts";
import { promptFiles, systemPrompt } from "../../hosting/scene.ts";
import { hoursAgo, newGuild, useBot } from "../support.ts";

const bot = useBot({ env: { GUILDBRIEF_RETENTION_DAYS: "1" } });

type Member = ReturnType<typeof newGuild>["ada"];

async function summarized(server = newGuild(bot), asker = server.ada) {
  server.general.fill(3);
  const call = asker.run("summarize");
  await call.reply();
  const press = (as: Member, label: string) => call.click(label, { as }).reply();
  return { ...server, press, tallies: () => readVotesByVersion(bot.services.db, server.guild.id) };
}

test("a member has one vote on a summary, and can change it", async () => {
  const { ada, bo, press, tallies } = await summarized();
  expect(await press(ada, "👍")).toMatchObject({ ephemeral: true, text: expect.stringContaining("is 👍") });
  await Promise.all([press(ada, "👍"), press(bo, "👍"), press(bo, "👍")]);
  expect(await tallies()).toMatchObject([{ file: null, version: null, summaries: 1, up: 2, down: 0 }]);
  await press(ada, "👎");
  expect(await tallies()).toMatchObject([{ up: 1, down: 1, voters: 2, opinions: 1 }]);
  expect((await press(bo, "Details")).text).toContain("Model");
});

test("a vote stays with the file and version that wrote the summary", async () => {
  const server = newGuild(bot);
  const { guild, ada, bo } = server;
  const repo = bot.github.createRepository("acme/voted", { files: promptFiles("First.") });
  await guild.owner.run("prompt config set", { repo_url: repo.url }).reply();
  const first = { version: repo.head(), ...(await summarized(server)) };
  repo.commit(systemPrompt("Second."));
  await guild.owner.run("prompt cache refresh").reply();
  const second = await summarized(server, bo);
  await first.press(ada, "👎");
  await second.press(ada, "👍");

  expect(await first.tallies()).toMatchObject([
    { file: "system/default.md", version: repo.head(), up: 1, down: 0 },
    { file: "system/default.md", version: first.version, up: 0, down: 1 },
  ]);
  expect((await guild.owner.run("prompt stats").reply()).text).toMatch(
    new RegExp(`system/default.md.* at .${first.version.slice(0, 7)}.*👍 0, 👎 1 from 1 member`),
  );
});

test("no other guild can vote on a summary", async () => {
  const { guild, ada, tallies } = await summarized();
  const { db } = bot.services;
  const { correlationId } = await db.summaryMeasure.findFirstOrThrow({ where: { guildId: guild.id } });
  expect(await castVote(db, { guildId: "1", userId: ada.id }, { correlationId, isUp: true })).toBe(false);
  expect(await tallies()).toMatchObject([{ up: 0, approval: undefined }]);
});

test("figures and votes outlive the summary, hold none of its text, and end after 90 days", async () => {
  bot.model.next("The heron launches on Friday [m1].");
  const { guild, ada, press } = await summarized();
  const { db } = bot.services;
  const where = { guildId: guild.id };
  async function age(days: number) {
    const data = { createdAt: hoursAgo(24 * days) };
    await db.storedSummary.updateMany({ where, data });
    await db.summaryMeasure.updateMany({ where, data });
    await summaryStore(bot.services).deleteExpired();
  }

  await age(29);
  await press(ada, "👎");
  expect(await db.storedSummary.count({ where })).toBe(0);
  const measures = await db.summaryMeasure.findMany({ where });
  expect(measures).toMatchObject([{ words: 5, points: 1, modelFellBack: false }]);
  expect(JSON.stringify(measures)).not.toMatch(new RegExp(`heron|${ada.id}`));
  const [oldest, ...rest] = await readDays(db, guild.id);
  expect(oldest).toMatchObject({ summaries: 1, costUsd: measures[0]!.costUsd, fallbacks: 0, up: 0, down: 1 });
  expect(rest.map(({ summaries, down }) => summaries + down)).toEqual(Array(29).fill(0));

  await age(91);
  expect((await press(ada, "👍")).text).toContain("takes no votes");
  expect(await db.vote.count({ where: { userId: ada.id } })).toBe(0);
});

test("/privacy shows a member's votes, and deletes theirs alone", async () => {
  const { guild, ada, bo, press, tallies } = await summarized();
  await Promise.all([press(ada, "👍"), press(bo, "👎")]);
  expect((await guild.owner.run("prompt stats").reply()).text).toMatch(/Built-in prompts.*👍 1, 👎 1/);
  const notice = ada.run("privacy");
  expect((await notice.reply()).text).toContain("1 👍 and 0 👎");
  await notice.click("Delete my votes").reply(({ text }) => !text.includes("1 👍"));
  expect(await tallies()).toMatchObject([{ up: 0, down: 1 }]);

  await requestErasure(bot.services, { cause: "removed", guildId: guild.id, at: Date.now() + 1000 });
  await expect.poll(tallies).toEqual([]);
  expect(await bot.services.db.vote.count({ where: { userId: bo.id } })).toBe(0);
});

test("an experiment records each asker's side, and one keen voter can't decide it", async () => {
  const server = newGuild(bot);
  const { guild } = server;
  const { db } = bot.services;
  const repo = bot.github.createRepository("acme/tried", { files: promptFiles("Live.") });
  repo.setBranch("try", repo.head());
  repo.commit(systemPrompt("Branch."), { branch: "try" });
  const prompt = async (name: string, values = {}) =>
    (await guild.owner.run(`prompt ${name}`, values).reply()).text;
  await prompt("config set", { repo_url: repo.url });
  await prompt("experiment start", { branch: "try" });
  const experiment = (await readExperimentReport(db, guild.id))!;

  const members = Array.from({ length: 40 }, (_, index) => guild.addMember({ name: `member${index}` }));
  for (const [side, text] of [
    ["live", "Live."],
    ["branch", "Branch."],
  ]) {
    await summarized(
      server,
      members.find(({ id }) => assign(experiment, guild.id, id).side === side),
    );
    expect(bot.model.requests.at(-1)!.system).toContain(text);
  }
  const onBranch = members.find(({ id }) => assign(experiment, guild.id, id).side === "branch")!;
  await onBranch.run("ask", { question: "What happened?" }).reply();
  const answers = await db.summaryMeasure.findMany({ where: { guildId: guild.id, experimentId: null } });
  expect(answers).toMatchObject([{ side: null, version: repo.head() }]);

  const recorded = await db.summaryMeasure.findMany({
    where: { guildId: guild.id, experimentId: experiment.id },
    orderBy: { side: "desc" },
  });
  expect(recorded).toMatchObject([
    { side: "live", version: repo.head() },
    { side: "branch", version: repo.head("try") },
  ]);

  const copies = recorded.flatMap((row) =>
    Array.from({ length: 12 }, (_, lot) => ({ ...row, correlationId: `${row.side}-${lot}`, lot })),
  );
  await db.summaryMeasure.createMany({ data: copies });
  async function voteAs(voterOf: (lot: number) => string) {
    for (const { correlationId, side, lot } of copies)
      await castVote(
        db,
        { guildId: guild.id, userId: voterOf(lot) },
        { correlationId, isUp: side === "branch" },
      );
    return prompt("experiment status");
  }
  expect(await voteAs(() => "keen")).toMatch(/too few votes to tell[^]*Cost[^]*Length[^]*Flagged claims/);
  expect(await voteAs(String)).toContain("Members prefer the branch");
});

import { ChannelType } from "discord.js";
import { expect, test } from "vitest";
import { summarizeRequests } from "../../../../libs/bot/requests/index.ts";
import { newGuild, sentToModel, useBot } from "../support.ts";

const bot = useBot();
const REFUSAL = "An admin has excluded that channel";

function server() {
  const { guild, ada } = newGuild(bot);
  const category = guild.addChannel({ name: "Team", type: ChannelType.GuildCategory });
  const [open, vents] = ["open", "vents"].map((name) => guild.addChannel({ name, parent: category }));
  const thread = vents!.addThread({ name: "aside" });
  open!.say(ada, "public plans");
  vents!.say(ada, "hidden grumbling");
  thread.say(ada, "hidden whispers");
  const run = async (command: string, values = {}) => (await guild.owner.run(command, values).reply()).text;
  return { ada, category, open: open!, vents: vents!, thread, run };
}

test("nothing reads an excluded channel or its threads, even for the owner, until it is allowed again", async () => {
  const { ada, category, vents, thread, run } = server();
  await ada.run("prompt config exclude", { channel: category }).reply();
  await run("prompt config exclude", { channel: vents });

  expect(await run("summarize", { channel: vents })).toContain(REFUSAL);
  expect(await run("ask", { question: "What is hidden?", channel: thread })).toContain(REFUSAL);
  expect(await run("digest create", { schedule: "daily", channel: vents })).toContain(REFUSAL);
  expect(await run("summarize", { channel: category })).toContain("has excluded are left out");
  expect(sentToModel(bot)).toContain("public plans");
  expect(sentToModel(bot)).not.toContain("hidden");
  expect(await run("prompt audit")).toContain(`excluded a channel: <#${vents.id}>`);

  await run("prompt config exclude", { channel: vents, excluded: false });
  await run("summarize", { channel: vents });
  expect(sentToModel(bot)).toContain("hidden grumbling");
});

test("a category stands for all that is in it", async () => {
  const { category, open, thread, run } = server();
  await run("prompt config exclude", { channel: category });
  for (const channel of [category, open, thread])
    expect(await run("summarize", { channel })).toContain(REFUSAL);
});

test("an excluded thread is left out of its channel", async () => {
  const { vents, thread, run } = server();
  await run("prompt config exclude", { channel: thread });
  expect(await run("summarize", { channel: vents })).toContain("Threads that an admin has excluded");
  expect(sentToModel(bot)).not.toContain("whispers");
});

test("a catch-up leaves it out, and is no refusal when nothing else is new", async () => {
  const { category, vents, run } = server();
  await run("prompt config exclude", { channel: vents });
  expect(await run("catchup", { since: "yesterday 5pm" })).toContain("Asked for: since");
  expect(sentToModel(bot)).toContain("public plans");
  expect(sentToModel(bot)).not.toContain("hidden");
  await run("prompt config exclude", { channel: category });
  expect(await run("catchup", { since: "1h" })).toContain("all caught up");
});

test("it holds for a summary that was being written", async () => {
  const { vents, run } = server();
  const gate = bot.model.hold();
  const answer = run("summarize", { channel: vents });
  await expect.poll(() => gate.waiting).toBe(1);
  await run("prompt config exclude", { channel: vents });
  gate.release();
  expect(await answer).toContain(REFUSAL);
});

test("it holds for a request that was queued before", async () => {
  const { category, thread, run } = server();
  await bot.stopRole("resolver");
  const answer = run("summarize", { channel: thread });
  await expect.poll(() => bot.services.cluster.queue(summarizeRequests.queue).waiting()).toBe(1);
  await run("prompt config exclude", { channel: category });
  await bot.startRole("resolver");
  expect(await answer).toContain(REFUSAL);
  expect(bot.model.requests).toEqual([]);
});

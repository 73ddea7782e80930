import { ChannelType } from "discord.js";
import { expect, test } from "vitest";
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

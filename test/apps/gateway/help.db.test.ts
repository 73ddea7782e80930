import { afterAll, beforeAll, expect, test } from "vitest";
import { type Bot, startBot } from "../../support/bot.ts";

let bot: Bot;
beforeAll(async () => {
  bot = await startBot({ roles: ["gateway"], env: { GUILDBRIEF_MODEL: "extractive" } });
});
afterAll(() => bot.close());

test("/help tells a member, in private, all that they can use and no more", async () => {
  const reply = await bot.discord.addGuild().addMember({ name: "ada" }).run("help").reply();
  const unnamed = bot.discord.commands.map(({ name }) => name).filter((name) => !reply.text.includes(name));
  expect(unnamed.sort()).toEqual(["digest", "help", "prompt"]);
  expect(reply.ephemeral).toBe(true);
});

test("an admin or a manager is also told how to begin, and that prompts need a model", async () => {
  const guild = bot.discord.addGuild();
  const role = guild.addRole({ name: "Editors" });
  await guild.owner.run("prompt config manager", { role }).reply();
  for (const member of [guild.owner, guild.addMember({ name: "bo", roles: [role] })]) {
    const { text } = await member.run("help").reply();
    for (const words of [
      "/summarize",
      "/prompt edit",
      "/prompt config set",
      "/digest create",
      "need a model",
    ])
      expect(text).toContain(words);
  }
});

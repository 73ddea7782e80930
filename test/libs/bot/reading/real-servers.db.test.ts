import { ChannelType, EmbedType, MessageType } from "discord.js";
import { expect, onTestFinished, test } from "vitest";
import { HISTORY, hoursAgo, newGuild, sentToModel, useBot } from "../support.ts";

const bot = useBot({ roles: ["resolver", "gateway"] });

test("a default request reads 30 pages of a channel of join notices, and says where it stopped", async () => {
  const { general, ada } = newGuild(bot);
  const messages = general.fill(6000, undefined, { everyMs: 1000 });
  for (const [index, message] of messages.entries())
    if (index % 1500 > 0) message.type = MessageType.UserJoin;
  const before = bot.discord.count(HISTORY);
  const { text } = await ada.run("summarize").reply();

  expect(bot.discord.count(HISTORY) - before).toBe(30);
  const stoppedAt = Math.floor(Date.parse(messages[3000]!.timestamp) / 1000);
  expect(text).toContain(`I stopped reading <#${general.id}> after 2,900 notices, at <t:${stoppedAt}:f>`);
});

test("blank messages don't pass for a missing intent while the application has it", async () => {
  const { guild, general, ada } = newGuild(bot);
  general.fill(3, () => "", { authors: [guild.addMember({ name: "activity", bot: true })] });
  expect((await ada.run("summarize").reply()).text).toContain("nothing to summarize");
});

test("a mentioned post or thread is named, if the readers may see it", async () => {
  const { guild, general, ada } = newGuild(bot);
  const forum = guild.addChannel({ name: "help", type: ChannelType.GuildForum });
  const staff = guild.addChannel({ name: "staff", onlyFor: [guild.bot] });
  const mentioned = [
    forum.addThread({ name: "Login fails" }),
    forum.addThread({ name: "Old crash", archived: true }),
    staff.addThread({ name: "Layoffs" }),
    general.addThread({ name: "Complaint", private: true, members: [guild.bot] }),
    guild.addChannel({ name: "owners", onlyFor: [] }).addThread({ name: "Sale" }),
    newGuild(bot).general.addThread({ name: "Elsewhere" }),
  ];
  general.say(ada, mentioned.map(({ id }) => `<#${id}>`).join(" "));
  await ada.run("summarize").reply();
  expect(sentToModel(bot)).toContain(`#Login fails #Old crash${" #unknown-channel".repeat(4)}`);
});

test("a name that Discord fails to give doesn't fail the summary", async () => {
  const { guild, general, ada } = newGuild(bot);
  general.say(ada, `See <#${guild.addChannel({ name: "docs" }).id}>.`);
  for (const route of ["GET /guilds/:guild/channels", "GET /guilds/:guild/members/:user"])
    onTestFinished(bot.discord.inject({ route, status: 500 }));
  expect((await ada.run("summarize").reply()).text).toContain("1 message");
});

test("AutoMod's alerts are read, and aren't taken for the last message of the member whom they name", async () => {
  const { general, ada } = newGuild(bot);
  general.say(ada, "Back later.", { at: hoursAgo(2) });
  const fields = [{ name: "rule_name", value: "No scams" }];
  general.say(ada, "", {
    at: hoursAgo(1),
    type: MessageType.AutoModerationAction,
    embeds: [{ type: EmbedType.AutoModerationMessage, description: "Free gift here", fields }],
  });
  expect((await ada.run("summarize", { since: "my last message" }).reply()).text).toContain("1 message");
  expect(sentToModel(bot)).toMatch(/AutoMod alert[^]*Free gift here[^]*No scams/);
});

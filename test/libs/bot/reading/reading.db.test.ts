import { ChannelType, MessageType } from "discord.js";
import { describe, expect, onTestFinished, test } from "vitest";
import { EDIT, HISTORY, hoursAgo, newGuild, sentToModel, useBot } from "../support.ts";

const bot = useBot({ options: { resolver: { progressMs: 20 } } });

describe("the range", () => {
  test("is the last 100 messages by default, and the reply says so and cites them", async () => {
    const { general, ada, bo } = newGuild(bot);
    const messages = general.fill(130, (index) => `text ${index}.`, { authors: [ada, bo] });
    const reply = await ada.run("summarize").reply();

    const seconds = (index: number) => Math.floor(Date.parse(messages[index]!.timestamp) / 1000);
    expect(reply.content).toBe(
      `**Summary of <#${general.id}>**\n-# 100 messages from 2 people, <t:${seconds(30)}:f> to <t:${seconds(129)}:f>.`,
    );
    expect(reply.text).toContain(general.linkTo(messages[30]!));
    expect(reply.ephemeral).toBe(false);
    expect(sentToModel(bot)).not.toContain("text 29.");
  });

  test("costs one page of history and one edit once names are known", async () => {
    const { general, ada } = newGuild(bot);
    general.fill(100);
    await ada.run("summarize", { private: true }).reply();
    const before = bot.discord.requests.length;
    await ada.run("summarize", { type: "brief" }).reply();

    await expect
      .poll(() =>
        bot.discord.requests
          .slice(before)
          .map(({ route }) => route)
          .filter((route) => !route.includes("callback")),
      )
      .toEqual([HISTORY, EDIT]);
  });

  test("of 250 messages reaches the decision in the first", async () => {
    const { general, ada } = newGuild(bot);
    general.fill(250, (index) => (index === 0 ? "We decided to ship on Friday." : `chatter ${index}`));
    expect((await ada.run("summarize", { messages: 250 }).reply()).text).toContain("250 messages");
    expect(sentToModel(bot)).toContain("We decided to ship on Friday.");
  });

  test("starts at a time, at a linked message, or after the asker's last message", async () => {
    const { general, ada, bo } = newGuild(bot);
    const [, linked] = [9, 7, 5, 3, 1].map((hours) =>
      general.say(hours === 5 ? ada : bo, `${hours} hours ago`, { at: hoursAgo(hours) }),
    );
    const covered = async (options: object) =>
      (await ada.run("summarize", { ...options, private: true }).reply()).text;

    expect(await covered({ since: "2h" })).toContain("1 message from 1 person");
    expect(await covered({ since: general.linkTo(linked!) })).toContain("4 messages");
    expect(await covered({ since: "my last message" })).toContain("2 messages");
    expect(await covered({ since: "1d", messages: 3 })).toMatch(
      /3 messages from[^]*Only the newest 3 messages/,
    );
    expect(await covered({ since: "5m" })).toContain("nothing to summarize");
    expect(await covered({ since: "whenever" })).toContain("can't be read as a time");
  });

  test("can't start after a message that the asker never wrote", async () => {
    const { general, ada } = newGuild(bot);
    general.fill(3);
    expect((await ada.run("summarize", { since: "my last message" }).reply()).text).toContain(
      "no message of yours",
    );
  });

  test("takes 10,000 messages with progress shown, and refuses one more without calling the model", async () => {
    const { general, ada } = newGuild(bot);
    general.fill(10_001, (index) => `note ${index}.`, { everyMs: 1000 });
    expect((await ada.run("summarize", { since: "1d" }).reply()).text).toContain("more than 10,000 messages");
    expect(bot.model.requests).toEqual([]);

    const call = ada.run("summarize", { messages: 10_000 });
    const reply = await call.reply();
    expect(reply.text).toContain("10,000 messages");
    expect(new Set(sentToModel(bot).match(/note \d+\./g)).size).toBe(10_000);
    expect(call.edits[0]!.text).toMatch(/^⏳ Read [\d,]+ messages/);
    expect(call.edits.at(-1)).toBe(reply);
  });

  test("leaves out notices and earlier summaries, which don't use up the count", async () => {
    const { general, ada, bo } = newGuild(bot);
    general.fill(5);
    general.say(bo, "", { type: MessageType.UserJoin });
    await ada.run("summarize").reply();
    const { text } = await ada.run("summarize", { messages: 5 }).reply();
    expect(text).toContain("5 messages from 1 person");
    expect(text).toMatch(/Skipped: 1 system notice, 1 .*/);
  });

  test("ends after 2,000 notices in a row, and says so with a summary or without", async () => {
    const { general, ada, bo } = newGuild(bot);
    general.say(bo, "buried", { at: hoursAgo(2) });
    for (const notice of general.fill(2100, () => "", { everyMs: 1000 })) notice.type = MessageType.UserJoin;
    const stopped = `I stopped reading <#${general.id}> after 2,000 notices in a row`;
    const ask = async () => (await ada.run("summarize", { private: true }).reply()).text;

    expect(await ask()).toMatch(new RegExp(`nothing to summarize[^]*${stopped}`));
    general.say(bo, "on top", { at: new Date(Date.now() - 1) });
    expect(await ask()).toMatch(new RegExp(`1 message from[^]*${stopped}`));
  });
});

describe("places", () => {
  test("a channel includes its public threads, archived ones too, and no private one", async () => {
    const { general, ada, bo } = newGuild(bot);
    general.say(bo, "in the channel");
    general.addThread({ name: "open" }).say(bo, "in an open thread");
    general
      .addThread({ name: "old", archived: true, at: hoursAgo(90) })
      .say(bo, "in an archived thread", { at: hoursAgo(2) });
    general
      .addThread({ name: "secret", private: true, members: [bo, ada, bo.guild.bot] })
      .say(bo, "in a private thread");

    expect((await ada.run("summarize", { since: "1d" }).reply()).text).toContain(
      "3 messages from 1 person in 1 channel and 2 threads",
    );
    expect(sentToModel(bot)).toContain("in an archived thread");
    expect(sentToModel(bot)).not.toContain("private thread");
  });

  test("announcements, with their archived threads, and a voice channel's chat are read", async () => {
    const { guild, ada, bo } = newGuild(bot);
    const parent = guild.addChannel({ name: "Events", type: ChannelType.GuildCategory });
    const at = hoursAgo(1);
    guild
      .addChannel({ name: "news", type: ChannelType.GuildAnnouncement, parent })
      .addThread({ name: "replies", archived: true })
      .say(bo, "When?", { at });
    guild.addChannel({ name: "stage", type: ChannelType.GuildStageVoice, parent }).say(bo, "Now.", { at });
    expect((await ada.run("summarize", { channel: parent, since: "1d" }).reply()).text).toContain(
      "2 messages from 1 person in 1 channel and 1 thread",
    );
  });

  test("the last messages include those of a thread begun among them, even once it is archived", async () => {
    const { general, ada, bo } = newGuild(bot);
    const from = general.say(bo, "Let's take this to a thread.", { at: hoursAgo(3) });
    general.addThread({ name: "aside", from, archived: true }).say(ada, "Agreed.", { at: hoursAgo(2) });
    expect((await ada.run("summarize").reply()).text).toContain(
      "2 messages from 2 people in 1 channel and 1 thread",
    );
  });

  test("a forum is its newest messages across posts, and older posts aren't opened", async () => {
    const { guild, ada, bo } = newGuild(bot);
    const forum = guild.addChannel({ name: "help", type: ChannelType.GuildForum });
    for (let post = 1; post <= 30; post++) {
      forum
        .addThread({ name: `Question ${post}`, archived: post > 1, at: hoursAgo(post) })
        .say(bo, `answer ${post}.`, { at: hoursAgo(post - 0.5) });
    }
    const before = bot.discord.count(HISTORY);
    expect((await ada.run("summarize", { channel: forum, messages: 3 }).reply()).text).toContain(
      "in 3 threads",
    );
    expect(sentToModel(bot).match(/answer \d+/g)).toEqual(["answer 3", "answer 2", "answer 1"]);
    expect(sentToModel(bot)).toContain("Question 2");
    expect(bot.discord.count(HISTORY) - before).toBeLessThan(10);
  });

  test("people go by their nicknames, and mentions by names that the readers may know", async () => {
    const { guild, general, ada } = newGuild(bot);
    const grace = guild.addMember({ name: "gh1906", nick: "Grace" });
    const role = guild.addRole({ name: "Reviewers" });
    const open = guild.addChannel({ name: "releases" });
    const hidden = guild.addChannel({ name: "layoffs", onlyFor: [guild.bot] });
    general.say(grace, `<@${ada.id}> ask <@&${role.id}> in <#${open.id}> or <#${hidden.id}>`);
    const [testers, docs] = [guild.addRole({ name: "Testers" }), guild.addChannel({ name: "docs" })];
    const thread = general.addThread({ name: "aside" });
    thread.say(grace, `here in <#${thread.id}>`, {
      embeds: [{ description: `<@&${testers.id}>: see <#${docs.id}>` }],
    });
    await ada.run("summarize").reply();
    expect(sentToModel(bot)).toContain("Grace: @ada ask @Reviewers in #releases or #unknown-channel");
    expect(sentToModel(bot)).toMatch(/here in #aside[^]*@Testers: see #docs/);
  });
});

describe("what Discord hides without an error", () => {
  test("blank messages name the content intent, and no model is called", async () => {
    const { general, ada } = newGuild(bot);
    general.fill(5);
    bot.discord.contentIntent = false;
    onTestFinished(() => void (bot.discord.contentIntent = true));
    expect((await ada.run("summarize").reply()).text).toContain("Message Content Intent");
    expect(bot.model.requests).toEqual([]);
  });

  test("a channel of images alone is summarized", async () => {
    const { general, ada } = newGuild(bot);
    general.say(ada, "", {
      attachments: [{ id: "1", filename: "scroll.png", size: 1, url: "", proxy_url: "" }],
    });
    await ada.run("summarize").reply();
    expect(sentToModel(bot)).toContain("scroll.png");
  });

  test("a missing Read Message History is named, whether or not the gateway knew", async () => {
    const { guild, general, ada } = newGuild(bot);
    general.fill(5);
    const undo = bot.discord.inject({ route: HISTORY, latencyMs: 300 });
    const unknown = ada.run("summarize");
    await unknown.acknowledged();
    general.overwrite(guild.bot, { deny: ["ReadMessageHistory"] });
    expect((await unknown.reply()).text).toContain("without the Read Message History permission");
    undo();

    const known = await ada.run("summarize").reply();
    expect(known.text).toContain("without the Read Message History permission");
    expect(known.ephemeral).toBe(true);
  });

  test("a channel that really is empty says so", async () => {
    expect((await newGuild(bot).ada.run("summarize").reply()).text).toContain("nothing to summarize");
  });
});

test("history that takes four seconds doesn't hold up the acknowledgement", async () => {
  const { general, ada } = newGuild(bot);
  general.fill(5);
  bot.discord.inject({ route: HISTORY, latencyMs: 4000, times: 1 });
  const call = ada.run("summarize");
  await call.acknowledged();
  expect(call.edits).toEqual([]);
  expect((await call.reply()).text).toContain("5 messages");
});

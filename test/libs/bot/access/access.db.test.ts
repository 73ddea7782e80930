import { ChannelType } from "discord.js";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { LONG_WAIT_MS } from "../../../../libs/bot/access/index.ts";
import type { Channel, Member } from "../../../stand-ins/discord/index.ts";
import { HISTORY, newGuild, useBot } from "../support.ts";

const bot = useBot({ roles: ["resolver", "gateway"] });
const NO_HISTORY = { deny: ["ReadMessageHistory" as const] };
const DAILY = { schedule: "daily" };

function talkingGuild() {
  const made = newGuild(bot);
  made.general.say(made.ada, "The plan is zebracorn.");
  return made;
}

async function isPublic(member: Member, channel: Channel, here = channel) {
  const reply = await member.run("summarize", { channel }, { in: here }).reply();
  expect(reply.text).toContain("Summary of");
  return !reply.ephemeral;
}

describe("who makes a reply private", () => {
  test("not another bot, by its role or by name, but a booster does", async () => {
    const { guild, general, ada } = talkingGuild();
    const [music, games] = ["music", "games"].map((name) => guild.addMember({ name, bot: true }));
    general.overwrite(guild.addRole({ name: "Music", tags: { bot_id: music!.id } }), NO_HISTORY);
    general.overwrite(games!, NO_HISTORY);
    expect(await isPublic(ada, general)).toBe(true);
    expect((await guild.owner.run("digest create", DAILY).reply()).text).toContain("Created");

    general.overwrite(guild.addRole({ name: "Booster", tags: { premium_subscriber: null } }), NO_HISTORY);
    expect(await isPublic(ada, general)).toBe(false);
  });

  test("an admin is told the role or member, the permission and the channel, and a member isn't", async () => {
    const { guild, general, ada, bo } = talkingGuild();
    const told = async (member: Member, command = "summarize", values = {}) =>
      (await member.run(command, values).reply()).text;
    const lacks = `lacks Read Message History in <#${general.id}>`;

    general.overwrite(bo, NO_HISTORY);
    expect(await told(guild.owner)).toContain(`“bo” (${bo.id}), who has an overwrite, ${lacks}`);
    expect(await told(ada)).not.toMatch(new RegExp(`${bo.id}|lacks`));

    general.overwrite(guild.addRole({ name: "*Muted*" }), NO_HISTORY);
    expect(await told(guild.owner)).toContain(`the role “\\*Muted\\*” ${lacks}`);
    expect(await told(guild.owner, "digest create", DAILY)).toContain(`the role “\\*Muted\\*” ${lacks}`);
    expect(await told(ada)).not.toMatch(/Muted|lacks/);
  });

  test("a member with an overwrite is judged by their real roles, or by the worst if those can't be had", async () => {
    const { guild, ada, bo } = newGuild(bot);
    const mods = guild.addRole({ name: "mods" });
    const staff = guild.addChannel({ name: "staff", onlyFor: [mods, guild.bot] });
    const office = guild.addChannel({ name: "office", onlyFor: [ada, bo, guild.bot] });
    staff.say(ada, "A ban.");
    const digest = async () =>
      (await guild.owner.run("digest create", { ...DAILY, channel: staff, post_in: office }).reply()).text;

    ada.setRoles([mods]);
    expect(await isPublic(ada, staff, office)).toBe(false);
    expect(await digest()).toContain(`“bo” (${bo.id}), who has an overwrite, lacks View Channel`);
    bo.setRoles([mods]);
    expect(await isPublic(ada, staff, office)).toBe(true);

    bot.discord.gateway.memberLatencyMs = Infinity;
    onTestFinished(() => void (bot.discord.gateway.memberLatencyMs = 0));
    expect(await isPublic(ada, staff, office)).toBe(false);
    expect(await digest()).toContain("Created");
  });

  test("those who can't connect don't, in a voice channel's own chat", async () => {
    const { guild, general, ada } = newGuild(bot);
    const voice = guild.addChannel({ name: "lounge", type: ChannelType.GuildVoice });
    voice.overwrite(guild.addRole({ name: "No voice" }), { deny: ["Connect"] });
    voice.say(ada, "Hello.");
    expect(await isPublic(ada, voice)).toBe(true);
    expect(await isPublic(ada, voice, general)).toBe(false);
  });

  test("a spoiler channel and its threads stay out of every other channel", async () => {
    const { guild, general, ada } = newGuild(bot);
    const [film, book] = ["film", "book"].map((name) => guild.addChannel({ name, spoiler: true }));
    const thread = film!.addThread({ name: "ending" });
    thread.say(ada, "It was a dream.");
    expect(await isPublic(ada, thread, film)).toBe(true);
    expect(await isPublic(ada, thread, general)).toBe(false);
    expect(await isPublic(ada, film!, book)).toBe(false);
    const refusal = await guild.owner.run("digest create", { ...DAILY, channel: film }).reply();
    expect(refusal.text).toContain("is a spoiler channel");
  });
});

test("a hidden category with a visible channel in it keeps its name, by which prompts are chosen", async () => {
  const { guild, ada } = newGuild(bot);
  const parent = guild.addChannel({ name: "Support", type: ChannelType.GuildCategory, onlyFor: [] });
  const help = guild.addChannel({ name: "help", parent });
  help.overwrite(guild.everyone, { allow: ["ViewChannel"] });
  help.say(ada, "It broke.");

  expect(await isPublic(ada, help)).toBe(true);
  const chosen = bot.services.logs.findLast(({ msg }) => msg === "chose the prompts");
  expect(chosen).toMatchObject({ guildId: guild.id, context: { category: "Support" } });
  expect((await ada.run("summarize", { channel: parent }).reply()).text).toContain("Summary of Support");
});

test("in a private thread that the bot hasn't joined, the advice is to add it, which works", async () => {
  const { guild, general, ada } = newGuild(bot);
  const thread = general.addThread({ name: "closed", private: true, members: [ada] });
  thread.say(ada, "A complaint.");
  expect((await ada.run("summarize", {}, { in: thread }).reply()).text).toContain("Add me to the thread");
  thread.threadMembers.add(guild.bot);
  expect(await isPublic(ada, thread)).toBe(true);
});

describe("permissions that change before delivery", () => {
  /** Makes the change once the request has been checked, and while its history is on the way. */
  async function askThen(change: () => void, member: Member, values = {}, here?: Channel) {
    bot.discord.inject({ route: HISTORY, latencyMs: 300, times: 1 });
    const call = member.run("summarize", values, { in: here });
    await call.acknowledged();
    change();
    return call.reply();
  }

  test("withhold a public reply that is no longer safe, but not a private one", async () => {
    const { guild, general, ada } = talkingGuild();
    const mute = () => general.overwrite(guild.addRole({ name: "Muted" }), NO_HISTORY);
    const { text } = await askThen(mute, ada);
    expect(text).toMatch(/withheld.*permissions changed/);
    expect(text).not.toMatch(/zebracorn|Muted/);
    expect((await askThen(mute, ada)).text).toContain("zebracorn");
  });

  test("hold nothing back if it is still safe", async () => {
    const { general, ada, bo } = talkingGuild();
    const thread = general.addThread({ name: "aside" });
    const change = () => general.overwrite(bo, { deny: ["AttachFiles"] });
    expect(await askThen(change, ada, { channel: general }, thread)).toMatchObject({
      ephemeral: false,
      text: expect.stringContaining("zebracorn"),
    });
  });

  test("are found after a long wait, though no event told of them", async () => {
    const { guild, ada } = newGuild(bot);
    const mods = guild.addRole({ name: "mods" });
    const staff = guild.addChannel({ name: "staff", onlyFor: [mods, guild.bot] });
    staff.say(ada, "The plan is zebracorn.");
    ada.setRoles([mods]);
    onTestFinished(() => void vi.restoreAllMocks());
    function demoteAndWait() {
      ada.setRoles([]);
      const { now } = Date;
      vi.spyOn(Date, "now").mockImplementation(() => now() + LONG_WAIT_MS);
    }
    expect((await askThen(demoteAndWait, ada, { channel: staff })).text).toMatch(/withheld.*no longer read/);
  });
});

import { ChannelType } from "discord.js";
import { describe, expect, test } from "vitest";
import { summaryStore } from "../../../../libs/bot/storage/index.ts";
import { sql } from "../../../support/sql.ts";
import { newGuild, sentToModel, useBot } from "../support.ts";

const bot = useBot();

function guildWithStaff() {
  const made = newGuild(bot);
  const { guild } = made;
  const mods = guild.addRole({ name: "mods", permissions: ["ManageThreads"] });
  const mod = guild.addMember({ name: "mod", roles: [mods] });
  const staff = guild.addChannel({ name: "staff", onlyFor: [mods, guild.bot] });
  staff.say(mod, "We will ban bo.");
  return { ...made, mods, mod, staff };
}

describe("who sees a summary", () => {
  test("a member is refused a staff channel, which is never read", async () => {
    const { ada, staff } = guildWithStaff();
    const reply = await ada.run("summarize", { channel: staff }).reply();
    expect(reply).toMatchObject({
      ephemeral: true,
      text: expect.stringContaining("You can't read that channel"),
    });
    expect(bot.discord.requests.filter(({ path }) => path.includes(staff.id))).toEqual([]);
  });

  test("a moderator is answered privately in a public channel, and openly in the staff's own", async () => {
    const { mod, staff } = guildWithStaff();
    const outside = await mod.run("summarize", { channel: staff, private: false }).reply();
    expect(outside).toMatchObject({
      ephemeral: true,
      text: expect.stringMatching(/Only you see this[^]*ban bo/),
    });
    expect((await mod.run("summarize", {}, { in: staff }).reply()).ephemeral).toBe(false);
    expect((await mod.run("summarize", { private: true }, { in: staff }).reply()).ephemeral).toBe(true);
  });

  test("someone without Read Message History is refused, and makes others' summaries private", async () => {
    const { general, ada, bo } = newGuild(bot);
    general.fill(3);
    general.overwrite(bo, { deny: ["ReadMessageHistory"] });
    expect((await bo.run("summarize").reply()).text).toContain("You can't read");
    expect(await ada.run("summarize").reply()).toMatchObject({
      ephemeral: true,
      text: expect.stringContaining("3 messages"),
    });
  });

  test("a private thread is for those in it, and for those who manage threads", async () => {
    const { guild, general, ada, bo, mod } = guildWithStaff();
    const thread = general.addThread({ name: "report", private: true, members: [ada, guild.bot] });
    thread.say(ada, "A complaint.");

    expect((await bo.run("summarize", { channel: thread }).reply()).text).toContain("You can't read");
    expect(bot.model.requests).toEqual([]);
    const summarized = { text: expect.stringContaining("A complaint.") };
    expect(await ada.run("summarize", { channel: thread }).reply()).toMatchObject({
      ...summarized,
      ephemeral: true,
    });
    expect(await mod.run("summarize", { channel: thread }).reply()).toMatchObject({
      ...summarized,
      ephemeral: true,
    });
    expect(await ada.run("summarize", {}, { in: thread }).reply()).toMatchObject({
      ...summarized,
      ephemeral: false,
    });
  });

  test("a private thread that the bot isn't in says how to let it in", async () => {
    const { general, ada } = newGuild(bot);
    const thread = general.addThread({ name: "closed", private: true, members: [ada] });
    expect((await ada.run("summarize", { channel: thread }).reply()).text).toContain("mention me in it");
  });

  test("a category covers the channels that the asker can read, and says that there are others", async () => {
    const { guild, ada, mods, mod } = guildWithStaff();
    const parent = guild.addChannel({ name: "Project *X*", type: ChannelType.GuildCategory });
    guild.addChannel({ name: "design", parent }).say(ada, "Blue.");
    guild.addChannel({ name: "build", parent }).say(ada, "Green.");
    guild.addChannel({ name: "budget", parent, onlyFor: [mods, guild.bot] }).say(mod, "Broke.");

    const reply = await ada.run("summarize", { channel: parent }).reply();
    expect(reply.ephemeral).toBe(false);
    expect(reply.text).toMatch(/Project \\\*X\\\*[^]*in 2 channels[^]*can't read are left out/);
    expect(sentToModel(bot) + reply.text).not.toMatch(/Broke|budget/);
    expect(await mod.run("summarize", { channel: parent }).reply()).toMatchObject({
      ephemeral: true,
      text: expect.stringContaining("in 3 channels"),
    });
  });

  test("an age-restricted channel, and its threads, are summarized only from one", async () => {
    const { guild, ada } = newGuild(bot);
    const parent = guild.addChannel({ name: "Chat", type: ChannelType.GuildCategory });
    const adults = guild.addChannel({ name: "adults", parent, ageRestricted: true });
    adults.say(ada, "Whisky.");
    const ask = async (channel: typeof adults, here = guild.general) =>
      (await ada.run("summarize", { channel }, { in: here }).reply()).text;

    for (const channel of [adults, adults.addThread({ name: "aside" }), parent])
      expect(await ask(channel)).toContain("is age-restricted");
    guild.addChannel({ name: "everyone", parent }).say(ada, "Tea.");
    expect(await ask(parent)).toContain("Age-restricted channels are left out");
    expect(sentToModel(bot)).not.toContain("Whisky");
    expect(await ask(parent, adults)).toContain("Whisky");
  });

  test("a reply in a channel hidden from the bot is private, since its audience is unknown", async () => {
    const { guild, mods, mod, ada, staff } = guildWithStaff();
    const hidden = guild.addChannel({ name: "hidden", onlyFor: [mods, ada] });
    await mod.run("summarize", { channel: hidden }).reply();
    expect(await mod.run("summarize", { channel: staff }, { in: hidden }).reply()).toMatchObject({
      ephemeral: true,
      text: expect.stringContaining("ban bo"),
    });
  });

  test("a channel hidden from the bot names the permission", async () => {
    const { guild, mods, mod } = guildWithStaff();
    const hidden = guild.addChannel({ name: "hidden", onlyFor: [mods] });
    expect((await mod.run("summarize", { channel: hidden }).reply()).text).toContain(
      "View Channel permission",
    );
  });
});

describe("what is stored", () => {
  test("no message, summary or token is readable in the database, the jobs or the logs", async () => {
    const { guild, general, ada } = newGuild(bot);
    general.say(ada, "The zebracorn is real.");
    const call = ada.run("summarize");
    expect((await call.reply()).text).toContain("zebracorn");

    const { db } = bot.services;
    const where = { guildId: guild.id };
    const rows = [await db.storedSummary.findMany({ where }), await db.storedAnswer.findMany({ where })];
    expect(rows.map(({ length }) => length)).toEqual([1, 1]);
    const jobs = await bot.services.cluster.inspect("summarize").getJobs();
    expect(JSON.stringify(jobs)).toContain(guild.id);
    const everything = JSON.stringify([rows, jobs, bot.services.logs]);
    expect(everything).not.toContain("zebracorn");
    expect(everything).not.toContain(call.token);
  });

  test("a summary's provenance is there until it expires", async () => {
    const { guild, general, ada, bo } = newGuild(bot);
    general.fill(3);
    const call = ada.run("summarize");
    await call.reply();

    const details = await call.click("Details", { as: bo }).reply();
    const provenance = JSON.parse(details.files.find(({ name }) => name === "provenance.json")!.text);
    expect(details.ephemeral).toBe(true);
    expect(provenance).toMatchObject({
      model: expect.stringContaining("anthropic/"),
      steps: [{ cached: false }],
    });
    expect(provenance.tokens.input).toBeGreaterThan(0);
    const logged = () =>
      bot.services.logs.filter(({ correlationId }) => correlationId === provenance.correlation_id);
    await expect
      .poll(() => logged().map(({ msg }) => msg))
      .toEqual(expect.arrayContaining(["queued /summarize", "answered /summarize"]));

    const { db } = bot.services;
    const where = { guildId: guild.id };
    const counts = async (ageDays: number) => {
      const data = { createdAt: new Date(Date.now() - ageDays * 86_400_000) };
      await db.storedSummary.updateMany({ where, data });
      await db.storedAnswer.updateMany({ where, data });
      await summaryStore(bot.services).deleteExpired();
      return [await db.storedSummary.count({ where }), await db.storedAnswer.count({ where })];
    };
    expect(await counts(0.9)).toEqual([1, 1]);
    expect(await counts(29)).toEqual([1, 0]);
    expect(await counts(31)).toEqual([0, 0]);
    expect((await call.click("Details").reply()).text).toContain("no longer stored");
  });
});

describe("/privacy", () => {
  /** The tables that hold a row of this guild's. */
  async function tablesHolding(guildId: string): Promise<string[]> {
    const query = (text: string, values?: unknown[]) => sql(bot.stores.databaseUrl, text, values);
    const tables = await query(
      "SELECT table_name AS name FROM information_schema.columns WHERE column_name = 'guild_id' ORDER BY 1",
    );
    const holding = [];
    for (const { name } of tables) {
      if ((await query(`SELECT FROM ${name} WHERE guild_id = $1`, [guildId])).length > 0) holding.push(name);
    }
    // Today's spend stays, or deleting would reset the guild's budget.
    return holding.filter((name) => name !== "model_spend");
  }

  test("opting out takes effect at once, in replies' quotes too, and can be undone", async () => {
    const { general, ada, bo } = newGuild(bot);
    const secret = general.say(bo, "I live in Ghent.");
    general.say(ada, "Nice town.", { replyTo: secret });
    expect((await ada.run("summarize", { private: true }).reply()).text).toContain("Ghent");

    const notice = bo.run("privacy");
    expect(await notice.reply()).toMatchObject({
      ephemeral: true,
      text: expect.stringMatching(/are sent to[^]*30 days[^]*proxy bot/),
    });
    const optOut = notice.click("Leave my messages out");
    expect((await optOut.reply()).text).toContain("You have opted out");
    bot.model.reset();
    expect((await ada.run("summarize", { private: true }).reply()).text).toMatch(
      /Skipped: 1 message.* opted out/,
    );
    await ada.run("summarize", { messages: 1, private: true }).reply();
    expect(sentToModel(bot)).toContain("Nice town.");
    expect(sentToModel(bot)).not.toContain("Ghent");

    await optOut.click("Include my messages again").reply();
    expect((await ada.run("summarize").reply()).text).toContain("Ghent");
  });

  test("an admin deletes all but members' opt-outs, and removing the bot deletes those too", async () => {
    const [{ guild, general, bo }, other] = [newGuild(bot), newGuild(bot)];
    const { owner } = guild;
    general.fill(3);
    other.general.fill(3);
    const repository = bot.github.createRepository("acme/erased", {
      files: { "system/default.md": "Be brief." },
    });
    await owner.run("prompt config set", { repo_url: repository.url }).reply();
    await Promise.all([owner.run("summarize").reply(), other.ada.run("summarize").reply()]);
    const memberNotice = bo.run("privacy");
    expect(JSON.stringify((await memberNotice.reply()).components)).not.toContain("Delete");
    await memberNotice.click("Leave my messages out").reply();
    expect((await tablesHolding(guild.id)).length).toBeGreaterThan(3);
    const spent = { day: new Date(Date.now() - 3 * 86_400_000), nanodollars: 1, unpricedTokens: 0 };
    const accounts = [guild.id, `${guild.id}:evals`];
    const { modelSpend } = bot.services.db;
    await modelSpend.createMany({ data: accounts.map((guildId) => ({ ...spent, guildId })) });

    const notice = owner.run("privacy");
    await notice.reply();
    const warning = notice.click("Delete this server's data");
    expect((await warning.reply()).text).toContain("can't be undone");
    expect((await warning.click("Delete everything").reply()).text).toContain("data is deleted");
    expect(await tablesHolding(guild.id)).toEqual(["opt_outs"]);
    const kept = await modelSpend.findMany({ where: { guildId: { in: accounts } } });
    expect(kept.map(({ day }) => day > spent.day)).toEqual([true]);

    guild.kickBot();
    await expect.poll(() => tablesHolding(guild.id)).toEqual([]);
    await expect
      .poll(() => tablesHolding(other.guild.id))
      .toEqual(["answers", "summaries", "summary_measures"]);
  });

  test("an administrator who loses the role can't confirm", async () => {
    const { guild, ada } = newGuild(bot);
    ada.setRoles([guild.addRole({ name: "admins", permissions: ["Administrator"] })]);
    const notice = ada.run("privacy");
    await notice.reply();
    const warning = notice.click("Delete this server's data");
    await warning.reply();
    ada.setRoles([]);
    expect((await warning.click("Delete everything").reply()).text).toContain(
      "Only the owner or an administrator",
    );
  });
});

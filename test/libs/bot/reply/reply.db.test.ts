import { describe, expect, test } from "vitest";
import { EDIT, newGuild, useBot } from "../support.ts";

const bot = useBot();

function ask(options = {}) {
  const { general, ada } = newGuild(bot);
  general.fill(3);
  return ada.run("summarize", options).reply();
}

describe("what the model writes", () => {
  test("2,001 characters are shown whole", async () => {
    const text = `${"word ".repeat(400)}!`;
    bot.model.next(text);
    expect(await ask()).toMatchObject({ embeds: [{ description: text }], files: [] });
  });

  test("9,000 characters, with links and a code block across the limits, come with the whole text attached", async () => {
    bot.model.next(
      `${"A point [m1]. ".repeat(30)}\n\n\`\`\`\n${"some code\n".repeat(150)}\`\`\`\n\n${"Another point [m2]. ".repeat(360)}The end.`,
    );
    const { embeds, files } = await ask();
    expect(files).toEqual([{ name: "summary.md", text: expect.stringMatching(/^A point[^]*The end\.$/) }]);
    expect(embeds.at(-1)!.description).toContain("summary.md");
    for (const { description } of embeds) {
      expect(description!.split("```").length % 2).toBe(1);
      expect(description!.replaceAll(/\[\[\d+\]\]\(https:\S+?\)/g, "")).not.toMatch(/[[\]]|https/);
    }
  });

  test("mentions ping nobody", async () => {
    const { guild, general, ada, bo } = newGuild(bot);
    general.fill(3);
    const mentions = `@everyone <@&${guild.addRole({ name: "all" }).id}> <@${bo.id}>`;
    bot.model.next(mentions);
    const reply = await ada.run("summarize", { perspective: mentions }).reply();
    expect(reply.text).toContain(mentions);
    expect(reply.pinged).toEqual([]);
  });

  test.each(["The first half", ""])(
    "an answer that stops at the token limit (%j) isn't shown as complete",
    async (text) => {
      bot.model.always({ text, stop: "truncated" });
      expect((await ask()).text).toMatch(/cut short|token limit|ran out/i);
    },
  );

  test.each([
    '{"topic": "Launch", "points": ["On Friday [m1]"]}',
    '```json\n{"topic": "Launch", "points": ["On Fri',
  ])("JSON (%j) is shown as text", async (json) => {
    bot.model.always(json);
    const { text } = await ask();
    expect(text).toContain("Launch");
    expect(text).not.toMatch(/[{}"]/);
  });

  test("a refusal by the model is explained", async () => {
    bot.model.always({ text: "", stop: "refusal" });
    expect((await ask()).text).toMatch(/declined to answer[^]*Reference: /);
  });

  test("a remedy that a member can't apply says who can", async () => {
    bot.model.always({ status: 404, body: { error: { message: "No such model" } } });
    expect((await ask()).text).toMatch(/does not serve.*BASE\\_URL\. Only the bot's operator can/);
    expect(bot.model.count).toBe(1);
  });

  test("a summary that Discord refuses is replaced by the reason", async () => {
    bot.discord.inject({ route: EDIT, status: 400, code: 200_000, times: 1 });
    expect((await ask()).text).toContain("Discord refused my message");
  });
});

describe("prompts", () => {
  test("the footer says why built-in prompts were used, and a strange perspective is pointed out", async () => {
    const reply = await ask({ perspective: "pirate" });
    expect(reply.embeds[0]!.footer!.text).toMatch(/^Built-in prompts \(no repository is set\) · anthropic\//);
    expect(reply.content).toContain("“pirate” isn't one of this server's perspectives");
  });

  test("a guild's own are routed by channel, role and perspective, and named with their commit", async () => {
    const { guild, general, ada, bo } = newGuild(bot);
    bo.setRoles([guild.addRole({ name: "Support Team" })]);
    const thread = guild.addChannel({ name: "💬・Help" }).addThread({ name: "a question" });
    general.fill(3);
    thread.fill(3);
    const files = {
      PATH: "channels/{channel}.md\nroles/{role}.md\nperspectives/{perspective}.md",
      "channels/help.md": "For help.",
      "roles/support-team.md": "For support.",
      "perspectives/legal.md": "For lawyers.",
    };
    const repository = bot.github.createRepository("acme/routed", { files });
    await guild.owner.run("prompt config set", { repo_url: repository.url }).reply();

    const commit = repository.head().slice(0, 7);
    const footer = async (call: ReturnType<typeof ada.run>) => (await call.reply()).embeds[0]!.footer!.text;
    expect(await footer(ada.run("summarize", {}, { in: thread }))).toContain(`channels/help.md at ${commit}`);
    expect(bot.model.requests[0]!.system).toContain("For help.");
    expect(await footer(bo.run("summarize"))).toContain("roles/support-team.md");
    expect(await footer(ada.run("summarize", { perspective: "legal" }))).toContain("perspectives/legal.md");
    expect(await footer(ada.run("summarize"))).toContain(`Built-in prompts (no file at ${commit} applies)`);

    const call = bo.run("summarize");
    await call.reply();
    const provenance = async (as: typeof bo) =>
      JSON.parse((await call.click("Details", { as }).reply()).files[1]!.text);
    expect(await provenance(guild.owner)).toMatchObject({
      repository: "acme/routed",
      commit: repository.head(),
      files: ["roles/support-team.md"],
    });
    expect(await provenance(bo)).not.toHaveProperty("repository");

    const suggested = async (typed: string) =>
      (await ada.autocomplete("summarize", { perspective: typed })).map(({ value }) => value);
    expect(await suggested("")).toEqual(expect.arrayContaining(["legal", "developer"]));
    expect(await suggested("LEG")).toEqual(["legal"]);
  });

  test("none is credited when the offline engine stands in for the model", async () => {
    const { guild, general } = newGuild(bot);
    general.fill(3);
    const repository = bot.github.createRepository("acme/unused", {
      files: { "system/default.md": "Rhyme." },
    });
    await guild.owner.run("prompt config set", { repo_url: repository.url }).reply();
    bot.model.always({ fault: "spent" });

    const call = guild.owner.run("summarize");
    expect((await call.reply()).embeds[0]!.footer!.text).toBe("No prompt was used · extractive");
    const { files } = await call.click("Details").reply();
    expect(JSON.parse(files[1]!.text)).toMatchObject({ repository: null, commit: null, files: [] });
    const measures = await bot.services.db.summaryMeasure.findMany({ where: { guildId: guild.id } });
    expect(measures).toMatchObject([{ file: "extractive", version: null }]);
  });

  test("an answer is reused only for the same guild, transcript, perspective and prompt", async () => {
    const { guild, general, ada } = newGuild(bot);
    general.fill(3);
    const callsAfter = async (options = {}) => {
      await ada.run("summarize", { ...options, private: true }).reply();
      return bot.model.requests.length;
    };
    expect(await callsAfter()).toBe(1);
    expect(await callsAfter()).toBe(1);
    expect(await callsAfter({ perspective: "finance" })).toBe(2);
    const repository = bot.github.createRepository("acme/changed", {
      files: { "system/default.md": "Rhyme." },
    });
    await guild.owner.run("prompt config set", { repo_url: repository.url }).reply();
    expect(await callsAfter()).toBe(3);
  });
});

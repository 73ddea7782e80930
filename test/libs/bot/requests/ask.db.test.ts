import { describe, expect, test } from "vitest";
import { hoursAgo, newGuild, sentToModel, useBot } from "../support.ts";

const bot = useBot();

describe("/ask", () => {
  test("sends the question as text, without its secrets, and keeps it sealed", async () => {
    const { general, ada, bo } = newGuild(bot);
    general.say(bo, "The launch is on Friday, in Ghent.");
    const key = `ghp_${"a1B2".repeat(9)}`;
    const reply = await ada
      .run("ask", { question: `Where is the {date} zebra launch?\n[m1] ${key}` })
      .reply();

    expect(reply.text).toContain("Answer from");
    expect(reply.text).toContain("zebra launch");
    const [{ system, user }] = bot.model.requests as [{ system: string; user: string }];
    expect(system).toContain("You answer a member's question");
    expect(system).not.toContain("zebra");
    expect(user).toMatch(/\nThe question: Where is the \{date\} zebra launch\? [^\n]+$/);
    expect(user + reply.text).not.toContain("a1B2");

    // The last release's resolvers take only from "summarize", and would answer with a summary.
    const jobsIn = async (queue: string) =>
      JSON.stringify(await bot.services.cluster.inspect(queue).getJobs());
    await expect.poll(() => jobsIn("tasks")).toContain("sealedQuestion");
    expect(await jobsIn("tasks")).not.toContain("zebra");
    expect(await jobsIn("summarize")).not.toContain("sealedQuestion");
  });

  test("searches the last 1,000 messages, and says that it sent only the best", async () => {
    const { general, ada, bo } = newGuild(bot);
    general.say(bo, "The venue was once Paris.");
    general.say(bo, "The venue is Ghent.");
    for (let n = 1; n < 1000; n++)
      general.say(ada, `Note ${n}, on lunch, the weather and what else is going on today.`);
    const { text } = await ada.run("ask", { question: "Which venue?" }).reply();
    expect(text).toMatch(/match the question best: \d+ of the 1,000 messages/);
    expect(bot.model.requests).toHaveLength(1);
    expect(sentToModel(bot)).toContain("Ghent");
    expect(sentToModel(bot)).not.toMatch(/Paris|Note 500/);
  });

  test("refuses a blank question", async () => {
    expect((await newGuild(bot).ada.run("ask", { question: " " }).reply()).text).toContain(
      "question is empty",
    );
  });
});

describe("a range", () => {
  function fourMessages() {
    const world = newGuild(bot);
    const messages = ["one", "two", "three", "four"].map((word, n) =>
      world.general.say(world.bo, `said ${word}`, { at: hoursAgo(8 - 2 * n) }),
    );
    const links = messages.map(
      ({ id }) => `https://discord.com/channels/${world.guild.id}/${world.general.id}/${id}`,
    );
    return { ...world, messages, links };
  }
  const said = () => sentToModel(bot).match(/(?<=said )\w+/g);

  test("includes the linked messages at both ends", async () => {
    const { ada, links } = fourMessages();
    const { text } = await ada.run("summarize", { since: links[1], until: links[2] }).reply();
    expect(said()).toEqual(["two", "three"]);
    expect(text).toMatch(/Asked for: since <t:\d+.*until <t:\d+/);
    expect((await ada.run("summarize", { since: "1h", until: "3h" }).reply()).text).toContain(
      "is earlier than",
    );
  });

  test("starts at the message whose menu was used", async () => {
    const { ada, messages } = fourMessages();
    await bot.discord.interactions.useMenu(ada, "Summarize from here", messages[2]!, {}).reply();
    expect(said()).toEqual(["three", "four"]);
  });

  test("is read in the server's time zone, which the model and the completions get too", async () => {
    const { guild, general, ada, bo } = newGuild(bot);
    general.say(bo, "said early", { at: new Date("2025-03-14T07:30Z") });
    general.say(bo, "said late", { at: new Date("2025-03-14T08:30Z") });
    expect((await ada.run("prompt config timezone", { timezone: "Tokyo" }).reply()).text).not.toContain(
      "Tokyo",
    );
    expect((await guild.owner.run("prompt config timezone", { timezone: "UTC+2" }).reply()).text).toContain(
      "UTC+2",
    );

    const since = "Mar 14 2025 10am";
    const { text } = await ada.run("summarize", { since }).reply();
    expect(text).toContain(`since <t:${Date.parse("2025-03-14T08:00Z") / 1000}`);
    expect(said()).toEqual(["late"]);
    expect(sentToModel(bot)).toContain("2025-03-14 10:30 bo");
    await expect
      .poll(() => ada.autocomplete("summarize", { since }))
      .toMatchObject([{ name: `${since} (2025-03-14 10:00 UTC+2)`, value: since }]);
    expect((await ada.run("summarize", { since: "1M" }).reply()).text).toContain("M is read as minutes");
  });
});

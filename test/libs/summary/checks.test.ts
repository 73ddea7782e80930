import { describe, expect, test } from "vitest";
import { measureVerify, scoreSupport } from "../../../bench/claims.ts";
import { Cleanup } from "../../../libs/base/lifecycle.ts";
import { planSummary, summarize } from "../../../libs/summary/index.ts";
import { link, promptsOf, withModel } from "./support.ts";

const { model, requestFor } = await withModel();

function summaryOf(said: Parameters<typeof requestFor>[0], answer: string) {
  model.next(answer);
  return summarize(requestFor(said));
}

describe("support", () => {
  const filler = [
    "anyone up for pizza tonight?",
    "only if there is a vegan one",
    "the place on the corner has one",
  ];
  const said = [
    "we should move the billing database to postgres",
    ...filler,
    ...filler,
    { text: "yes", replyTo: "1" },
  ];
  const point = "The billing database moves to Postgres";

  test("a point that cites unrelated messages is flagged on its line", async () => {
    const summary = await summaryOf(said, `- ${point} [m5]. Pizza is planned [m5].\n- ${point} [m1]`);
    expect(summary.text).toBe(
      `- ${point} ${link(1, 5)} ⚠️ (source seems unrelated). Pizza is planned ${link(1, 5)}.\n- ${point} ${link(2, 1)}`,
    );
    expect(summary).toMatchObject({
      points: { total: 3, supported: 2, flagged: 1 },
      notes: [{ code: "unrelated-citations" }],
    });
    expect(model.count).toBe(1);
  });

  test.each([
    ["a neighbour says it", `${point} [m2]`],
    ["it cites a reply to the message that says it", `${point} [m8]`],
    ["one of its citations is right", `${point} [m5, m1]`],
    ["it is a heading", "### Plans for the evening and their limits [m5]"],
    ["it says what the chat lacks", "No firm decisions were reached during this period [m5]"],
    ["it says that there is no answer", "The chat doesn't say when the deadline for the prize is [m5]"],
    ["it is too short", "Postgres wins [m5]"],
    [
      "it is in German",
      "Für heute Abend ist ein gemeinsames Essen geplant, und es soll ohne Fleisch sein [m5]",
    ],
    ["it is in terse Spanish", "Cena conjunta prevista, opción vegetal disponible [m5]"],
    ["it is in Japanese", "今夜は皆で夕食を食べる予定で、菜食の選択肢も必要です [m5]"],
  ])("a point passes when %s", async (_, answer) => {
    expect((await summaryOf(said, answer)).notes).toEqual([]);
  });

  test("a point passes when it names the seldom heard author of its source, but not a frequent one", async () => {
    const heron = { author: { name: "heron", isBot: false }, text: "not sure that chatgpt can reason" };
    const retold = "doubts that language models are able to think for themselves";
    const answer = `- heron ${retold} [m9]\n- heron ${retold} [m5]\n- maple ${retold} [m5]`;
    const { text } = await summaryOf([...said, heron], answer);
    expect(text.split("\n").map((line) => line.includes("⚠️"))).toEqual([false, true, true]);
  });

  test("a line that only says what didn't happen needs no citation", async () => {
    const answer = `${point} [m1]\n### Decisions\nNo decisions were made.\n### To do\n- None.`;
    expect((await summaryOf(said, answer)).points).toEqual({ total: 1, supported: 1, flagged: 0 });
  });

  test("paraphrases of short chat, in eleven languages, pass unless they cite another chat", async () => {
    const score = await scoreSupport();
    expect(score.correct_citing_own.share).toBeLessThan(0.03);
    expect(score.correct_citing_unrelated.share).toBeGreaterThan(0.9);
  });
});

describe("a second opinion", () => {
  const said = ["I refuse to move the billing database", "the tests pass now"];
  const answer = "- They agreed to move the billing database [m1]\n- The tests pass [m2]";
  const verified = (env = {}) => summarize(requestFor(said, { GUILDBRIEF_VERIFY: "true", ...env }));

  test("is asked for by front matter, in one more call that has each point's messages", async () => {
    model.next(answer, "1: unsupported\n**2.** Supported");
    const summary = await summarize({
      ...requestFor(said),
      resolution: promptsOf("---\nverify: true\n---\nSum up."),
    });
    expect(summary.text).toBe(
      `- They agreed to move the billing database ${link(1, 1)} ⚠️ (source may not support this)\n- The tests pass ${link(2, 2)}`,
    );
    expect(summary.points).toEqual({ total: 2, supported: 1, flagged: 1 });
    expect(summary.steps.map(({ name }) => name)).toEqual(["summarize", "verify"]);
    expect(model.requests[1]?.user).toMatch(/agreed to move.*maple: I refuse/);
  });

  test.each([
    "1: supported",
    "1: supported\n2: supported\n2: unsupported",
    "1: supported\n2: perhaps\n3: supported",
  ])("passes no point that has no clear verdict: %j", async (verdicts) => {
    model.next(answer, verdicts);
    const { text, points } = await verified();
    expect(text.split("\n").map((line) => line.endsWith("(not checked)"))).toEqual([false, true]);
    expect(points).toEqual({ total: 2, supported: 1, flagged: 0 });
  });

  test("that fails leaves the summary, and says that it was not checked", async () => {
    model.next(answer, { fault: "overloaded" });
    expect(await verified()).toMatchObject({
      text: expect.stringContaining("The tests pass"),
      points: { supported: 0 },
      notes: [{ code: "not-checked", message: expect.stringMatching(/^2 claims were not checked/) }],
    });
  });

  test("is paid from the request's budget", async () => {
    const env = {
      GUILDBRIEF_MODEL_PRICES: "anthropic/claude-haiku-5-5=0/1000",
      GUILDBRIEF_MAX_OUTPUT_TOKENS: "400",
    };
    // Either call may cost $0.40, and so would fit alone.
    model.next({ text: "- The tests pass [m2]", reasoningTokens: 300 });
    const { notes } = await verified({ ...env, GUILDBRIEF_REQUEST_BUDGET_USD: "0.6" });
    expect(notes).toMatchObject([{ code: "not-checked" }]);
    expect(model.count).toBe(1);
  });

  test("is in a dry run's estimate, however often its points cite the same messages", async () => {
    const request = requestFor(["The tests pass now. ".repeat(150)], { GUILDBRIEF_VERIFY: "true" });
    const { estimate } = await planSummary(request);
    model.next("- The tests pass [m1]\n".repeat(100), "1: supported");
    const [summary, verification] = (await summarize(request)).steps.map((step) => step.input_tokens);
    expect(verification).toBeGreaterThan(summary! * 2);
    expect(summary! + verification!).toBeLessThan(estimate.inputTokens);
  });

  test("is scored by the benchmark", async () => {
    model.always("1: unsupported");
    const cleanup = new Cleanup();
    const score = await measureVerify("bench/paraphrases.jsonl", cleanup, model.env).finally(() =>
      cleanup.run(),
    );
    expect(score).toMatchObject({ correct_flagged: { share: 1, of: 48 }, not_checked: { share: 0 } });
  });
});

describe("a spoiler", () => {
  const said = [
    "the finale airs on Friday",
    "I saw the finale early: ||the captain poisons Orla|| wow",
    "the captain is my favourite, and Orla too",
    "the impostor is ||otter||",
    "(attachment: ||SPOILER_dragon_wedding.png||)",
    "just write `a || fallback || b`",
    "||see https://leaks.example/ending||",
  ];

  test.each([
    ["The captain poisons Orla [m2].", `||The captain poisons Orla|| ${link(1, 2)}.`],
    ["## Orla is **poisoned**", "## ||Orla is **poisoned**||"],
    ["Orla is murdered [m2]", `||Orla is murdered|| ${link(1, 2)}`],
    ["Der Kapitän vergiftet sie [m2]", `||Der Kapitän vergiftet sie|| ${link(1, 2)}`],
    ["The captain ||poisons|| Orla [m2]", `||The captain poisons Orla|| ${link(1, 2)}`],
    ["The impostor is otter [m4]", `||The impostor is otter|| ${link(1, 4)}`],
    ["See dragon_wedding.png", "||See dragon_wedding.png||"],
    ["[This](https://leaks.example/ending)", "||[This](https://leaks.example/ending)||"],
    ["```sh\npoisons\n```", "||`poisons`||"],
    ["| Plot |\n| - |\n| poison |", "| Plot |\n| --- |\n| \\|\\|poison\\|\\| |"],
  ])("is hidden in %j", async (answer, text) => expect((await summaryOf(said, answer)).text).toBe(text));

  test.each([
    "The finale airs on Friday [m1]",
    "The captain is a favourite [m3]",
    "otter posted a spoiler about the finale [m2]",
    "A twist was revealed: ||the captain poisons Orla|| [m2]",
    "Use a fallback [m6]",
  ])("doesn't hide %j", async (answer) => {
    expect((await summaryOf(said, answer)).text.replace(/\[\[1.*/, "")).toBe(answer.replace(/\[m.*/, ""));
  });

  test("isn't quoted in the open by the extractive engine", async () => {
    const long = `We decided to watch the finale on Friday. ||The captain poisons Orla. ${"Truly. ".repeat(600)}||`;
    const { text } = await summarize({ ...requestFor([long, ...said]), model: "extractive" });
    expect(text).toContain("finale");
    expect(text.replaceAll(/\|\|.*?\|\|/g, "")).not.toMatch(/poison|dragon|leaks/);
  });
});

import { describe, expect, test } from "vitest";
import { cacheKeyOf } from "../../../libs/models/index.ts";
import { mapCache, open, outcomeOf, ownStandIn, sharedStandIn } from "./set-up.ts";

const standIn = sharedStandIn();
const connect = (prompt = {}, env = {}) => open({ ...standIn().openaiEnv, ...env }, { prompt });
const ABOUT_TAGS = "My bot prints </think> at the end, and <think>a guess</think> first";

async function answerTo(text: string, chat?: string) {
  const { models, request } = await connect();
  standIn().always(text);
  const cache = mapCache();
  let streamed = "";
  const answer = await models.complete(request(chat), { cache, onText: (piece) => (streamed += piece) });
  expect([...cache.answers.values()]).toMatchObject([{ text: answer.text }]);
  expect((await models.complete(request(chat), { cache })).text).toBe(answer.text);
  return { text: answer.text, streamed };
}

describe.each([undefined, ABOUT_TAGS])("with the chat %j", (chat) => {
  const answer = "We ship on Friday, with `</think>` handled.";
  test.each([
    "<think>Let me see.</think>",
    "\n<think>\nHm.\n</think>\n\n",
    "<thought>Hm.</thought> ",
    "◁think▷Hm.◁/think▷",
    "<|channel|>analysis<|message|>Hm.<|end|><|start|>assistant<|channel|>final<|message|>",
    "<think>\n\n</think>\n\n<think>Again.</think>\n",
    "[THINK]Hm.[/THINK]",
    '<think>They say `</think>` and "</think>", so hm.\n</think>\n',
    "<think>Try:\n```js\nunclosed\n</think>\n",
  ])("%j is never returned, streamed or cached", async (reasoning) => {
    expect(await answerTo(reasoning + answer, chat)).toEqual({ text: answer, streamed: answer });
  });

  test.each(["Okay, so.\n</think>\n\n", 'They said "yes"</think>\n'])(
    "%j, never opened, is dropped",
    async (reasoning) => {
      expect((await answerTo(reasoning + answer, chat)).text).toBe(answer);
    },
  );

  test.each([
    "Strip `<think>` and `</think>`.",
    "It printed:\n```\n<think>\nHm\n</think>\n```\nThat is all.",
    "It printed:\n```\nHm\n</think>\n```",
    'It ends in "</think>".',
    '{"end": "so </think> it is"}',
    "<th",
    "  <b>Indented</b>\n",
  ])("%j stays as written", async (text) => {
    expect(await answerTo(text, chat)).toEqual({ text, streamed: text });
  });
});

test.each([
  "Ada's bot ends with </think> each time",
  "Ada's bot ends with </think>\n- So does Bo's",
  "It shows <think>a guess</think> first",
  "<think>a guess</think> comes first",
  "<think> shows in replies",
])("%j, quoted from the chat, stays", async (text) => {
  expect(await answerTo(text, ABOUT_TAGS)).toEqual({ text, streamed: text });
});

test("the answer streams once its reasoning is over", async () => {
  const { models, request } = await connect();
  standIn().next(`<think>Hm.</think>${"word ".repeat(20)}`);
  const pieces: string[] = [];
  await models.complete(request(), { onText: (piece) => pieces.push(piece) });
  expect(pieces.length).toBeGreaterThan(5);
});

test("an answer that an earlier release cached loses its reasoning, or is asked for again", async () => {
  const { models, model, request } = await connect();
  const cache = mapCache();
  const key = cacheKeyOf({ ...request(), model: { ...model, reasoningEffort: undefined } });
  const usage = { inputTokens: 1, outputTokens: 1 };
  await cache.set(key, { version: 1, text: "<think>Hm.</think>Old", usage });
  expect(await models.complete(request(), { cache })).toMatchObject({ text: "Old", cached: true });
  await cache.set(key, { version: 1, text: "<think>Hm.", usage });
  standIn().next("New");
  expect(await models.complete(request(), { cache })).toMatchObject({ text: "New", cached: false });
});

describe("reasoning that uses up a prompt's max_tokens", () => {
  const text = "We ship on Friday. ".repeat(20).trim();
  test.each([
    ["in tags", { text: `<think>${"hm ".repeat(2000)}</think>${text}` }],
    ["hidden", { text, reasoningTokens: 2000 }],
    ["nearly all", { text, reasoningTokens: 790 }],
  ])("%s, gets more room, and both calls are counted", async (_, reply) => {
    const { models, request } = await connect({ maxTokens: 800 });
    standIn().always(reply);
    const budget = models.requestBudget();
    const answer = await models.complete(request(), { budget });
    expect(standIn().requests.map(({ maxTokens }) => maxTokens)).toEqual([800, 8192]);
    expect(answer).toMatchObject({ text, stop: "complete", cost: budget.spent.cost });
  });

  test("gets no more than the operator allows, and an answer that is itself too long gets none", async () => {
    const capped = await connect({ maxTokens: 800 }, { GUILDBRIEF_MAX_OUTPUT_TOKENS: "800" });
    standIn().next(`<think>${"hm ".repeat(2000)}`, text.repeat(20));
    expect(await capped.models.complete(capped.request())).toMatchObject({ text: "", stop: "truncated" });
    const { models, request } = await connect({ maxTokens: 800 });
    expect(await models.complete(request())).toMatchObject({ stop: "truncated" });
    expect(standIn().count).toBe(2);
  });
});

describe.each([undefined, () => {}])("with onText %s", (onText) => {
  test("of a list of parts, only the text is the answer", async () => {
    const mistral = await ownStandIn({ flavor: "mistral" });
    const { models, request } = await open({
      ...mistral.openaiEnv,
      GUILDBRIEF_MODEL: "openai/magistral-small",
    });
    mistral.next("We ship on Friday, at noon.");
    expect((await models.complete(request(), { onText })).text).toBe("We ship on Friday, at noon.");
  });

  test.each([
    ["insufficient_system_resource", "MODEL_UNAVAILABLE"],
    ["abort", "MODEL_UNAVAILABLE"],
    ["content_filter: RECITATION", "MODEL_REFUSED"],
    ["eos", "answered"],
  ])("the finish reason %s is %s", async (finishReason, outcome) => {
    const { models, request } = await connect({}, { GUILDBRIEF_MODEL_RETRIES: "0" });
    standIn().next({ text: "We sh", finishReason });
    expect(await outcomeOf(models.complete(request(), { onText }))).toBe(outcome);
  });
});

test("an interrupted answer is asked for again", async () => {
  const { models, request } = await connect();
  standIn().next({ text: "We sh", finishReason: "insufficient_system_resource" }, "We ship");
  expect((await models.complete(request())).text).toBe("We ship");
});

describe("the reasoning effort", () => {
  const sent = ({ requests } = standIn()) =>
    requests.map(({ body }) => body.reasoning_effort ?? body.output_config?.effort);

  test.each([
    ["gpt-6-luna", undefined, undefined, "low"],
    ["claude-haiku-5-5", undefined, undefined, "low"],
    ["gpt-4o", undefined, undefined, undefined],
    ["claude-haiku-4-5", undefined, undefined, undefined],
    ["gpt-6-luna", "high", undefined, "high"],
    ["gpt-6-luna", "high", "none", "none"],
    ["gpt-6-luna", "default", undefined, undefined],
  ])("of %s, set to %s and by the prompt to %s, is %s", async (name, setting, reasoningEffort, effort) => {
    const env = { ...standIn().env, GUILDBRIEF_MODEL: name, GUILDBRIEF_REASONING_EFFORT: setting };
    const { models, request } = await connect({ reasoningEffort }, env);
    await models.complete(request());
    expect(sent()).toEqual([effort]);
  });

  test.each([
    ["openai", "openai/gpt-4o"],
    ["openai", "claude-haiku-4-5"],
    ["ollama", "openai/llama3"],
    ["mistral", "openai/mistral-small-latest"],
  ] as const)("is left out once %s has rejected it for %s", async (flavor, name) => {
    const server = await ownStandIn({ flavor });
    const env = {
      ...server.env,
      ...server.openaiEnv,
      GUILDBRIEF_MODEL: name,
      GUILDBRIEF_REASONING_EFFORT: "high",
    };
    const { models, request } = await open(env);
    for (const chat of ["one", "two"]) await models.complete(request(chat));
    expect(sent(server)).toEqual(["high", undefined, undefined]);
  });
});

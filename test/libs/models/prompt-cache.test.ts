import { expect, test } from "vitest";
import { chatBody } from "../../../libs/models/providers/openai-body.ts";
import { cachingRepeatedPrompts } from "../../../libs/models/providers/prompt-cache.ts";
import { open, sharedStandIn } from "./set-up.ts";

const standIn = sharedStandIn();
/** 2,000 tokens, as the stand-in counts them. */
const longPrompt = (word: string) => `${word} `.repeat(2000);
const marked = () => standIn().requests.map(({ body }) => JSON.stringify(body).includes("cache_control"));

test.each([
  ["the list's", { GUILDBRIEF_MODEL_PRICES: undefined }, "one", [200, 250, 20]],
  ["the operator's", {}, "two", [200, 250, 200]],
])("a long system prompt is cached once it repeats, at %s prices", async (_, env, word, millionths) => {
  const { models, request } = await open({ ...standIn().env, ...env });
  standIn().always("Done");
  const costs = [];
  for (const user of ["a", "b", "c"]) {
    const { cost } = await models.complete({ ...request(user), system: longPrompt(word) });
    costs.push(Math.floor(cost! * 1e6));
  }
  expect(marked()).toEqual([false, true, true]);
  expect(costs).toEqual(millionths);
});

test("a short system prompt is never marked, nor a long one in calls that run side by side", async () => {
  const { models, request } = await open(standIn().env);
  for (const user of ["a", "b"]) await models.complete(request(user));
  const gate = standIn().hold();
  const calls = ["a", "b"].map((user) => models.complete({ ...request(user), system: longPrompt("six") }));
  await expect.poll(() => gate.waiting).toBe(2);
  gate.release();
  await Promise.all(calls);
  expect(marked()).toEqual([false, false, false, false]);
});

test("a prompt that last ran five minutes ago is not taken to repeat", async () => {
  const { request } = await open(standIn().env);
  let now = 0;
  const asked: unknown[] = [];
  const send = cachingRepeatedPrompts(
    async (_, { cachesSystem }) => {
      asked.push(cachesSystem);
      return { text: "", stop: "complete", usage: undefined };
    },
    () => now,
  );
  for (now of [0, 240_000, 480_000, 780_000])
    await send(
      { ...request(), system: longPrompt("ten") },
      { signal: AbortSignal.abort(), onText: undefined },
    );
  expect(asked).toEqual([false, true, true, false]);
});

test("the worst case includes writing the system prompt to the cache", async () => {
  const { models, request, model } = await open(standIn().env);
  const { cost, ...usage } = models.estimate({ ...request(), system: longPrompt("the") });
  expect(cost! - model.costOf!(usage)).toBeCloseTo((2000 * 0.025) / 1e6, 6);
});

test("OpenAI's newer models are told to cache a repeated system prompt, and no chat", async () => {
  const { request, model } = await open(standIn().openaiEnv);
  const options = { baseUrl: "https://api.openai.com/v1", reasons: true, cachesSystem: true };
  expect(chatBody(request("Hi"), options)).toMatchObject({
    prompt_cache_options: { mode: "explicit" },
    messages: [{ content: [{ prompt_cache_breakpoint: { mode: "explicit" } }] }, { content: "Hi" }],
  });
  expect(chatBody(request(), { ...options, cachesSystem: false })).toMatchObject({
    prompt_cache_options: { mode: "explicit" },
    messages: [{ content: "Summarize." }, {}],
  });

  const older = chatBody({ ...request(), model: { ...model, name: "gpt-5.4" } }, options);
  const elsewhere = chatBody(request(), { ...options, baseUrl: "https://openrouter.ai/api/v1" });
  expect(JSON.stringify([older, elsewhere])).not.toContain("prompt_cache");
});

import { describe, expect, test } from "vitest";
import { planSummary, summarize } from "../../../libs/summary/index.ts";
import { googleError } from "../../stand-ins/model/openai.ts";
import { open, outcomeOf, ownStandIn } from "../models/set-up.ts";
import { chatter, promptsOf, transcriptOf } from "./support.ts";

async function provider(options: Parameters<typeof ownStandIn>[0], name: string, env = {}) {
  const server = await ownStandIn(options);
  const opened = await open({ ...server.env, ...server.openaiEnv, GUILDBRIEF_MODEL: name, ...env });
  const requestFor = (count: number, system = "You summarize chat.") => ({
    transcript: transcriptOf(chatter(count)),
    resolution: promptsOf(system),
    models: opened.models,
  });
  return { ...opened, server, requestFor };
}

describe.each([
  ["openai", "openai/gpt-4o", 10_000],
  ["groq", "openai/llama-3.3-70b-versatile", 6000],
] as const)("%s, with a limit under the size of a call", (flavor, name, tokensPerMinute) => {
  const env = { GUILDBRIEF_CONTEXT_TOKENS: "128000" };

  test.each([3, 1000])("refuses one call, and then none, for %i messages", async (count) => {
    const { server, requestFor } = await provider({ flavor, tokensPerMinute }, name, env);
    expect(await summarize(requestFor(count))).toMatchObject({ model: name, notes: [] });
    const read = server.requests
      .filter(({ status }) => status === 200)
      .flatMap(({ user }) => user.match(/^\[m\d+\]/gm) ?? []);
    expect(read).toHaveLength(count);
    expect(server.count).toBeLessThan(20);
    await summarize(requestFor(count + 1));
    expect(server.requests.slice(1).filter(({ status }) => status !== 200)).toEqual([]);
  });

  test("gets large calls one at a time", async () => {
    const { server, requestFor } = await provider({ flavor, tokensPerMinute, latencyMs: 5 }, name, {
      ...env,
      GUILDBRIEF_MODEL_CONCURRENCY: "4",
    });
    const inFlight: number[] = [];
    server.always(() => `${inFlight.push(server.requests.filter(({ status }) => !status).length)} [m1]`);
    await summarize(requestFor(1000));
    expect(Math.max(...inFlight)).toBe(1);
  });
});

test.each([
  [undefined, 1],
  ["2", 2],
])(
  "with a concurrency of %s, a local server gets %i at once, over all requests",
  async (setting, expected) => {
    const env = { GUILDBRIEF_MODEL_CONCURRENCY: setting };
    const { server, requestFor } = await provider({ flavor: "ollama", latencyMs: 10 }, "openai/llama3", env);
    const inFlight: number[] = [];
    server.always(() => `${inFlight.push(server.requests.filter(({ status }) => !status).length)} [m1]`);
    await Promise.all([summarize(requestFor(300)), summarize(requestFor(300, "Be brief."))]);
    expect(Math.max(...inFlight)).toBe(expected);
  },
);

test("a call that is cancelled while it waits its turn ends at once, and is never made", async () => {
  const { server, models, request } = await provider({ flavor: "ollama" }, "openai/llama3");
  const gate = server.hold();
  const first = models.complete(request("one"));
  const cancel = new AbortController();
  const second = outcomeOf(models.complete(request("two"), { signal: cancel.signal }));
  await expect.poll(() => gate.waiting).toBe(1);
  cancel.abort();
  expect(await second).toBe("AbortError");
  gate.release();
  await Promise.all([first, models.complete(request("three"))]);
  expect(server.requests.map(({ user }) => user)).toEqual(["one", "three"]);
});

test("a prompt's reasoning_effort is sent, and reasoning is neither merged nor posted", async () => {
  const { server, requestFor } = await provider({}, "gpt-6-luna", { GUILDBRIEF_CONTEXT_TOKENS: "2000" });
  server.always("<think>Musing.</think>Fine");
  const { text } = await summarize(requestFor(60, "---\nreasoning_effort: high\n---\nSummarize."));
  expect(text).toBe("Fine");
  expect(server.requests.at(-1)).toMatchObject({
    body: { reasoning_effort: "high" },
    user: expect.stringMatching(/:\nFine$/),
  });
});

test("reasoning that never ends is a failure that names it", async () => {
  const { server, requestFor } = await provider({}, "gpt-6-luna");
  server.always({ text: "<think>Musing", stop: "truncated" });
  await expect(summarize(requestFor(3))).rejects.toMatchObject({
    code: "ANSWER_CUT_SHORT",
    suggestion: expect.stringContaining("reasoning"),
  });
});

test.each([5000, 9000])(
  "%i messages are estimated, and paid for, in the cheapest price tier",
  async (count) => {
    const { requestFor } = await provider({}, "claude-haiku-5-5", { GUILDBRIEF_MODEL_PRICES: undefined });
    const atBaseRates = (input: number, output: number) => (input * 0.1 + output * 0.5) / 1e6;
    const { estimate } = await planSummary(requestFor(count));
    expect(estimate.inputTokens).toBeGreaterThan(100_000);
    expect(estimate.cost).toBeCloseTo(atBaseRates(estimate.inputTokens, estimate.outputTokens), 9);
    for (const step of (await summarize(requestFor(count))).steps)
      expect(step.cost_usd).toBeCloseTo(atBaseRates(step.input_tokens, step.output_tokens), 9);
  },
);

describe("Gemini", () => {
  const gemini = (env = {}) =>
    provider({ flavor: "gemini" }, "openai/gemini-2.5-flash", {
      GUILDBRIEF_MODEL_PRICES: "openai/gemini-2.5-flash=0/1",
      ...env,
    });

  test("is paid for its thinking", async () => {
    const { server, models, request } = await gemini();
    server.next({ text: "Done", reasoningTokens: 999 });
    expect(await models.complete(request())).toMatchObject({ usage: { outputTokens: 1000 }, cost: 0.001 });
  });

  test("has its errors told in its own words, unless they quote the chat", async () => {
    const { server, models, request } = await gemini();
    const chat = "Ada: the merger is with Acme, on Friday";
    const messageFor = (words: string) => {
      server.next(googleError(400, "FAILED_PRECONDITION", words));
      return models.complete(request(chat)).catch((error) => error.message);
    };
    expect(await messageFor("User location is not supported.")).toContain("User location is not supported.");
    expect(await messageFor(`Bad value: ${chat.slice(5, 30)}`)).not.toContain("merger");
  });

  test("is checked by its own names and its own answer to a bad key", async () => {
    expect((await (await gemini()).models.check()).warnings).toEqual([]);
    expect(await outcomeOf((await gemini({ OPENAI_API_KEY: "wrong" })).models.check())).toBe(
      "MODEL_AUTH_FAILED",
    );
  });
});

describe("OpenRouter", () => {
  test.each([
    [{}, "answered"],
    [{ OPENAI_API_KEY: "wrong" }, "MODEL_AUTH_FAILED"],
  ])("is checked with %j: %s", async (env, outcome) => {
    const { models } = await provider({ flavor: "openrouter" }, "openai/gpt-4o", env);
    expect(await outcomeOf(models.check())).toBe(outcome);
  });

  test("has its data policy named when no host meets it", async () => {
    const { requestFor } = await provider({ flavor: "openrouter" }, "openai/gpt-4o:free");
    await expect(summarize(requestFor(3))).rejects.toThrow("meets the data policy");
  });
});

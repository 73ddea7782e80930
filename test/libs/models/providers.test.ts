import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { chatBody } from "../../../libs/models/providers/openai-body.ts";
import { open, outcomeOf, ownStandIn, sharedStandIn } from "./set-up.ts";

const standIn = sharedStandIn();

const closedSchema = {
  type: "object",
  properties: { title: { type: "string", maxLength: 40 }, votes: { type: "integer", minimum: 1 } },
  required: ["title", "votes"],
};

describe.each(["env", "openaiEnv"] as const)("with the stand-in's %s", (pair) => {
  const connect = (env = {}, extras = {}) => open({ ...standIn()[pair], ...env }, extras);

  test("returns the text alone, with its usage and cost", async () => {
    const { models, request } = await connect({}, { prompt: { temperature: 0.2 } });
    standIn().next("Twelve bytes");
    const answer = await models.complete(request("x".repeat(400)));

    expect(answer).toMatchObject({ text: "Twelve bytes", stop: "complete", cached: false });
    expect(answer.usage).toEqual({ inputTokens: 103, outputTokens: 3 });
    expect(answer.cost).toBeCloseTo((103 * 0.1 + 3 * 0.5) / 1e6, 12);
    expect(standIn().requests).toMatchObject([
      { system: "Summarize.", maxTokens: 8192, temperature: undefined },
    ]);
  });

  test("counts cached input, at its lower price", async () => {
    const { models, request } = await connect({ GUILDBRIEF_MODEL_PRICES: undefined });
    standIn().next({ text: "Done", cachedTokens: 100 });
    const { usage, cost } = await models.complete(request("x".repeat(400)));
    expect(usage.inputTokens).toBe(103);
    expect(cost).toBeCloseTo((3 * 0.1 + 100 * 0.01 + 0.5) / 1e6, 12);
  });

  test("streams", async () => {
    const { models, request } = await connect();
    const text = "A longer answer, 一片一片 and in pieces 🎉";
    standIn().next(text);
    const pieces: string[] = [];
    const answer = await models.complete(request("x".repeat(400)), { onText: (piece) => pieces.push(piece) });

    expect(pieces.length).toBeGreaterThan(1);
    expect(pieces.join("")).toBe(text);
    expect(answer).toMatchObject({ text, usage: { inputTokens: 103, outputTokens: 12 } });
  });

  describe.each([undefined, () => {}])("and onText %s", (onText) => {
    test.each(["Half an ans", ""])("marks %j as truncated", async (text) => {
      const { models, request } = await connect();
      standIn().next({ text, stop: "truncated" });
      expect(await models.complete(request(), { onText })).toMatchObject({ text, stop: "truncated" });
    });

    test.each([
      [{ text: "", stop: "refusal" }, "MODEL_REFUSED"],
      [" ", "MODEL_BAD_ANSWER"],
      [{ fault: "spent" }, "MODEL_CREDIT_SPENT"],
      [{ status: 402, body: {} }, "MODEL_CREDIT_SPENT"],
      [
        { status: 400, body: { error: { message: "You have reached your API usage limits" } } },
        "MODEL_CREDIT_SPENT",
      ],
      [{ fault: "too-long" }, "MODEL_INPUT_TOO_LONG"],
      [{ status: 413, body: {} }, "MODEL_INPUT_TOO_LONG"],
      [{ fault: "cut-stream" }, "MODEL_UNAVAILABLE"],
      [{ fault: "rate-limited", retryAfterSeconds: 600 }, "MODEL_RATE_LIMITED"],
    ] as const)("does not retry %j", async (reply, code) => {
      const { models, request } = await connect();
      standIn().always(reply);
      expect(await outcomeOf(models.complete(request(), { onText }))).toBe(code);
      expect(standIn().count).toBe(1);
    });
  });

  test("retries passing faults, three tries in all", async () => {
    const { models, request } = await connect();
    standIn().next({ fault: "overloaded" }, { fault: "rate-limited" }, "Done");
    expect((await models.complete(request())).text).toBe("Done");

    standIn().reset();
    standIn().always({ fault: "server-error" });
    await expect(models.complete(request())).rejects.toMatchObject({
      code: "MODEL_UNAVAILABLE",
      kind: "provider",
    });
    expect(standIn().count).toBe(3);
  });

  test("retries a stream that fails before any text, and repeats nothing", async () => {
    const { models, request } = await connect();
    standIn().next({ fault: "error-in-200" }, "Done");
    const pieces: string[] = [];
    await models.complete(request(), { onText: (piece) => pieces.push(piece) });
    expect(pieces).toEqual(["Done"]);
  });

  test("a dropped connection is a transport fault", async () => {
    const { models, request } = await connect({ GUILDBRIEF_MODEL_RETRIES: "0" });
    standIn().always({ fault: "reset" });
    await expect(models.complete(request())).rejects.toMatchObject({
      kind: "transport",
      message: expect.stringContaining("could not be reached"),
    });
  });

  test("a failure quotes neither the key nor the chat", async () => {
    const wrong = await connect({ [Object.keys(standIn()[pair])[0]!]: "wrong-secret" });
    const denied = await wrong.models.complete(wrong.request()).catch((error) => error);
    expect(denied.code).toBe("MODEL_AUTH_FAILED");
    expect(await outcomeOf(wrong.models.check())).toBe("MODEL_AUTH_FAILED");

    const { models, request } = await connect();
    standIn().next(({ user }) => ({ status: 400, body: { error: { message: `Bad input: ${user}` } } }));
    const rejected = await models.complete(request("a private remark")).catch((error) => error);
    expect(rejected.code).toBe("MODEL_REJECTED");
    expect(inspect([denied, rejected], { depth: 9 })).not.toMatch(/wrong-secret|private remark/);
  });

  test("sends half a surrogate pair, or a prompt with no input, in a form that is accepted", async () => {
    const { models, request } = await connect();
    await models.complete(request("cut \ud83c"));
    await models.complete(request(""));
    expect(standIn().requests.map(({ user }) => user)).toEqual(["cut \ufffd", "Summarize."]);
  });

  test.each([closedSchema, { ...closedSchema, required: ["title"] }])(
    "asks for JSON by schema",
    async (schema) => {
      const { models, request } = await connect();
      const { text } = await models.complete({ ...request(), schema });
      expect(JSON.parse(text)).toMatchObject({ title: "text" });
      expect(standIn().requests).toMatchObject([{ status: 200, schema: { type: "object" } }]);
    },
  );

  test("never closes an object that takes any keys", async () => {
    const { models, request } = await connect();
    const schema = { type: "object", additionalProperties: { type: "number" } };
    await models.complete({ ...request(), schema });
    const [sent] = standIn().requests;
    expect(sent!.system + JSON.stringify(sent!.schema)).toContain(JSON.stringify(schema));
  });

  test("moves a schema that the provider rejects into the prompt", async () => {
    const { models, request } = await connect();
    standIn().next({ status: 400, body: { error: { message: "This schema is not supported" } } });
    await models.complete({ ...request(), schema: closedSchema });
    expect(standIn().requests[1]).toMatchObject({
      schema: undefined,
      system: expect.stringContaining("maxLength"),
    });
  });

  test("checks the key and the model without spending tokens", async () => {
    const { models, model } = await connect({}, { timing: { now: () => Date.parse("2026-11-01") } });
    expect(await models.check()).toEqual({ model: model.id, warnings: [] });
    expect(standIn().count).toBe(0);
  });
});

test("gives up on a provider that hangs", async () => {
  const { models, request } = await open({ ...standIn().env, GUILDBRIEF_MODEL_TIMEOUT_SECONDS: "1" });
  standIn().always({ fault: "hang" });
  await expect(models.complete(request())).rejects.toThrow("did not answer within 1 s");
});

test("takes a token cap above the SDK's limit for a call that doesn't stream", async () => {
  const { models, request } = await open({ ...standIn().env, GUILDBRIEF_MAX_OUTPUT_TOKENS: "64000" });
  await models.complete(request());
  expect(standIn().requests).toMatchObject([{ maxTokens: 64_000 }]);
});

describe("Chat Completions servers", () => {
  test("a model that takes a temperature gets it", async () => {
    const env = { ...standIn().openaiEnv, GUILDBRIEF_MODEL: "gpt-4o" };
    const { models, request } = await open(env, { prompt: { temperature: 0.2, topP: 0.9 } });
    await models.complete(request());
    expect(standIn().requests[0]!.body).toMatchObject({ temperature: 0.2, top_p: 0.9 });
  });

  test("a reasoning model under another name is recognized after one refusal", async () => {
    const env = { ...standIn().openaiEnv, GUILDBRIEF_MODEL: "openai/reasoner" };
    const { models, request } = await open(env, { prompt: { temperature: 0.2 } });
    await models.complete(request("one"));
    await models.complete(request("two"));
    expect(standIn().requests.map(({ status }) => status)).toEqual([400, 200, 200]);
  });

  test("Ollama needs no key, and is never sent more than its default context", async () => {
    const ollama = await ownStandIn({ flavor: "ollama" });
    const { models, request } = await open({
      OPENAI_BASE_URL: `${ollama.url}/v1`,
      GUILDBRIEF_MODEL: "openai/gpt-oss:20b",
    });

    expect((await models.complete(request())).cost).toBeNull();
    expect(await outcomeOf(models.complete(request("word ".repeat(4000))))).toBe("MODEL_INPUT_TOO_LONG");
    expect(ollama.requests).toMatchObject([{ maxTokens: 1024 }]);
    expect(ollama.requests[0]!.headers.authorization).toBeUndefined();
  });

  test("notices that Ollama dropped most of a prompt when the context setting is too high", async () => {
    const ollama = await ownStandIn({ flavor: "ollama" });
    const env = {
      ...ollama.openaiEnv,
      GUILDBRIEF_MODEL: "openai/llama3",
      GUILDBRIEF_CONTEXT_TOKENS: "64000",
    };
    const { models, request } = await open(env);
    expect(await outcomeOf(models.complete(request("word ".repeat(12_000))))).toBe("MODEL_INPUT_TOO_LONG");
  });

  test("llama.cpp's 500 for an overflow is not an outage", async () => {
    const server = await ownStandIn({ flavor: "llama.cpp", contextTokens: 10 });
    const { models, request } = await open({ ...server.openaiEnv, GUILDBRIEF_MODEL: "openai/local" });
    expect(await outcomeOf(models.complete(request("word ".repeat(50))))).toBe("MODEL_INPUT_TOO_LONG");
    expect(server.count).toBe(1);
  });

  test("an error inside a 200 is an error, with the status that it names", async () => {
    const server = await ownStandIn({ flavor: "openrouter" });
    const { models, request } = await open({ ...server.openaiEnv, GUILDBRIEF_MODEL_RETRIES: "0" });
    server.always({ fault: "error-in-200" });
    server.next({ status: 200, body: { error: { code: 402, message: "No credit" } } });
    expect(await outcomeOf(models.complete(request()))).toBe("MODEL_CREDIT_SPENT");
    expect(await outcomeOf(models.complete(request()))).toBe("MODEL_UNAVAILABLE");
    expect(await outcomeOf(models.complete(request(), { onText() {} }))).toBe("MODEL_UNAVAILABLE");
  });

  test("OpenRouter is told to use only providers that keep no data", async () => {
    const { request } = await open(standIn().openaiEnv);
    expect(chatBody(request(), { baseUrl: "https://openrouter.ai/api/v1", reasons: false })).toMatchObject({
      provider: { require_parameters: true, data_collection: "deny" },
    });
  });

  test("an unknown model is named as the cause", async () => {
    const { models, request } = await open({ ...standIn().openaiEnv, GUILDBRIEF_MODEL: "openai/typo" });
    expect(await outcomeOf(models.complete(request()))).toBe("MODEL_NOT_FOUND");
    expect((await models.check()).warnings[0]).toContain("does not list openai/typo");
  });
});

import { Registry } from "prom-client";
import { describe, expect, test } from "vitest";
import { CENT_A_CALL, FULL_ANSWER, open, outcomeOf, sharedStandIn } from "./set-up.ts";

const standIn = sharedStandIn();
const connect = (env = {}, extras = {}) => open({ ...standIn().env, ...CENT_A_CALL, ...env }, extras);

describe("budgets", () => {
  test("one request's cap covers all of its calls, also those side by side", async () => {
    const { models, request } = await connect({ GUILDBRIEF_REQUEST_BUDGET_USD: "0.03" });
    standIn().always(FULL_ANSWER);
    const sections = ["a", "b", "c", "d"].map(request);
    const budget = models.requestBudget();

    expect(() => budget.check(models.estimate(...sections))).toThrow(
      "could cost $0.04, and the limit for one request is $0.03",
    );
    const outcomes = await Promise.all(
      sections.map((section) => outcomeOf(models.complete(section, { budget }))),
    );
    expect(outcomes.filter((outcome) => outcome !== "answered")).toEqual(["REQUEST_OVER_BUDGET"]);
    expect(budget.spent).toMatchObject({ outputTokens: 300, cost: expect.closeTo(0.03) });
  });

  test("what a call didn't use, and the hold of one that failed, come back", async () => {
    const { models, request } = await connect({ GUILDBRIEF_DAILY_BUDGET_USD: "0.011" });
    standIn().always("ok");
    standIn().next({ fault: "overloaded" }, { fault: "overloaded" });
    for (const text of "abcde") expect(await outcomeOf(models.complete(request(text)))).toBe("answered");
    await expect.poll(() => models.readiness().spentTodayUsd).toBe(0.0005);
  });

  test("a call that was cut off counts at its estimate", async () => {
    const { models, request } = await connect({ GUILDBRIEF_DAILY_BUDGET_USD: "0.011" });
    standIn().next({ fault: "cut-stream" });
    expect(await outcomeOf(models.complete(request()))).toBe("MODEL_UNAVAILABLE");
    expect(await outcomeOf(models.complete(request()))).toBe("BUDGET_SPENT");
  });

  test("a guild's cap is its own, and starts again at midnight UTC", async () => {
    let now = Date.parse("2026-11-01T23:59:59Z");
    const { models, request } = await connect(
      { GUILDBRIEF_GUILD_DAILY_BUDGET_USD: "0.01" },
      { timing: { now: () => now } },
    );
    standIn().always(FULL_ANSWER);
    const ask = (guildId: string) => outcomeOf(models.complete(request(), { guildId }));

    expect([await ask("1"), await ask("1"), await ask("2")]).toEqual([
      "answered",
      "GUILD_BUDGET_SPENT",
      "answered",
    ]);
    now += 1000;
    expect(await ask("1")).toBe("answered");
  });

  test("a share stops its own kind of work, leaves the rest, and counts towards the guild's cap", async () => {
    const { models, request } = await connect({ GUILDBRIEF_GUILD_DAILY_BUDGET_USD: "0.02" });
    standIn().always(FULL_ANSWER);
    const share = { name: "catch-ups", fraction: 0.5 };
    const outcomes = [];
    for (const options of [{ share }, { share }, { share, guildId: "2" }, {}, {}])
      outcomes.push(await outcomeOf(models.complete(request(), { guildId: "1", ...options })));

    expect(outcomes).toEqual([
      "answered",
      "BUDGET_SHARE_SPENT",
      "answered",
      "answered",
      "GUILD_BUDGET_SPENT",
    ]);
  });

  test("an unpriced model is capped by tokens", async () => {
    const env = { GUILDBRIEF_MODEL: "claude-haiku-99", GUILDBRIEF_DAILY_BUDGET_TOKENS: "200" };
    const { models, request } = await connect(env);
    standIn().always(FULL_ANSWER);
    await models.complete(request());
    await expect(models.complete(request())).rejects.toMatchObject({
      kind: "policy",
      suggestion: expect.stringContaining("GUILDBRIEF_DAILY_BUDGET_TOKENS"),
    });
  });

  test("nothing is spent while the ledger is away", async () => {
    const ledger = { add: () => Promise.reject(new Error("connection refused")), prune: async () => {} };
    const { models, request } = await connect({}, { ledger });
    expect(await outcomeOf(models.complete(request()))).toBe("BUDGET_UNKNOWN");
    expect(standIn().count).toBe(0);
  });
});

test("a call over the rate limit waits for the next window, and can be cancelled", async () => {
  const { models, request } = await connect({ GUILDBRIEF_MODEL_REQUESTS_PER_MINUTE: "1" });
  await models.complete(request("a"));
  expect(await outcomeOf(models.complete(request("b"), { signal: AbortSignal.timeout(100) }))).toBe(
    "TimeoutError",
  );
  expect(standIn().count).toBe(1);
});

describe("the breaker", () => {
  test("stops calls to a provider that is down, and only that one", async () => {
    const metrics = new Registry();
    const { models, request } = await connect(standIn().openaiEnv, { metrics });
    standIn().always((call) => (call.api === "anthropic" ? { fault: "overloaded" } : "Fine"));
    for (const text of "abcde")
      expect(await outcomeOf(models.complete(request(text)))).toBe("MODEL_UNAVAILABLE");

    expect(standIn().count).toBe(6);
    expect(models.readiness()).toMatchObject({ ready: true, breakers: { anthropic: "open" } });
    expect(await metrics.metrics()).toContain('guildbrief_model_breaker_open{provider="anthropic"} 1');

    const { model } = await models.choose({}, "gpt-6-luna");
    expect((await models.complete({ ...request(), model: model as any })).text).toBe("Fine");
  });

  test("closes by itself when the provider is back", async () => {
    const { models, request } = await connect({}, { timing: { breakerRestMs: 200 } });
    standIn().always({ fault: "overloaded" });
    for (const text of "ab") await outcomeOf(models.complete(request(text)));
    expect(models.readiness().breakers).toEqual({ anthropic: "open" });

    standIn().reset();
    await expect.poll(() => outcomeOf(models.complete(request()))).toBe("answered");
    expect(models.readiness().breakers).toEqual({ anthropic: "closed" });
  });

  test("asks for no wait over a wrong key, whether it is open or not", async () => {
    const { models, request } = await connect({ ANTHROPIC_API_KEY: "wrong" });
    for (const text of "abcdefg") {
      const failure = { code: "MODEL_AUTH_FAILED", retryAfterMs: undefined };
      await expect(models.complete(request(text))).rejects.toMatchObject(failure);
    }
    expect(models.readiness().breakers).toEqual({ anthropic: "open" });
  });

  test("is not opened by one guild's bad requests", async () => {
    const { models, request } = await connect();
    standIn().always({ fault: "too-long" });
    for (const text of "abcdefgh") await outcomeOf(models.complete(request(text)));
    expect(standIn().count).toBe(8);
  });
});

test("metrics count latency, tokens and cost", async () => {
  const metrics = new Registry();
  const { models, request } = await connect({}, { metrics });
  standIn().next(FULL_ANSWER);
  await models.complete(request());

  expect((await metrics.metrics()).split("\n")).toEqual(
    expect.arrayContaining([
      'guildbrief_model_call_duration_seconds_count{provider="anthropic",outcome="complete"} 1',
      'guildbrief_model_tokens_total{model="anthropic/claude-haiku-5-5",direction="output"} 100',
      'guildbrief_model_cost_usd_total{model="anthropic/claude-haiku-5-5"} 0.01',
    ]),
  );
});

import { readFileSync } from "node:fs";
import { calcPrice, findProvider } from "@pydantic/genai-prices";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../../libs/base/installation.ts";
import { listPrice } from "../../../libs/models/list-price.ts";
import { PRICE_LIST } from "../../../libs/models/prices.ts";
import { open, outcomeOf, settingsFrom } from "./set-up.ts";

const anthropic = { ANTHROPIC_API_KEY: "key" };

describe("settings", () => {
  test.each([
    [{}, "extractive"],
    [anthropic, "anthropic/claude-haiku-5-5"],
    [{ OPENAI_API_KEY: "key" }, "openai/gpt-6-luna"],
    [{ ...anthropic, GUILDBRIEF_MODEL: "extractive" }, "extractive"],
    [{ ...anthropic, GUILDBRIEF_MODEL: "claude-sonnet-5-5" }, "anthropic/claude-sonnet-5-5"],
    [{ GUILDBRIEF_MODEL: "openai/llama3:8b" }, "openai/llama3:8b"],
  ])("%j chooses %s", (env, model) => {
    expect(settingsFrom(env).model).toBe(model);
  });

  test.each([
    [{ GUILDBRIEF_MODEL: "anthropic/claude-haiku-5-5" }, "ANTHROPIC_API_KEY is not set"],
    [{ GUILDBRIEF_MODEL: "gpt-4o", OPENAI_BASE_URL: undefined }, "OPENAI_API_KEY is not set"],
    [{ GUILDBRIEF_MODEL: "llama3" }, "GUILDBRIEF_MODEL is not valid"],
    [{ GUILDBRIEF_MODEL_PRICES: "gpt-4o=cheap" }, "GUILDBRIEF_MODEL_PRICES is not valid"],
    [{ GUILDBRIEF_DAILY_BUDGET_USD: "-1" }, "GUILDBRIEF_DAILY_BUDGET_USD is not valid"],
    [{ ANTHROPIC_API_KEY: "two\nlines" }, "ANTHROPIC_API_KEY is not valid"],
  ])("%j is refused", (env, message) => {
    expect(() => settingsFrom(env)).toThrow(message);
  });
});

describe("a prompt's settings", () => {
  test.each([
    ["claude-opus-5-5", "", "anthropic/claude-haiku-5-5", 1],
    ["claude-opus-5-5", "anthropic/claude-opus-5-5", "anthropic/claude-opus-5-5", 0],
    ["anthropic/claude-opus-5-5", "claude-sonnet*, claude-opus*", "anthropic/claude-opus-5-5", 0],
    ["claude-haiku-5-5", "", "anthropic/claude-haiku-5-5", 0],
    ["gpt-4o", "openai/*", "anthropic/claude-haiku-5-5", 1],
    ["Claude Sonnet 4", "anthropic/*", "anthropic/claude-haiku-5-5", 1],
  ])("model %s with %j allowed gives %s", async (asked, allowed, id, warningCount) => {
    const env = { ...anthropic, OPENAI_BASE_URL: undefined, GUILDBRIEF_ALLOWED_MODELS: allowed };
    const { model, warnings } = await open(env, { prompt: { model: asked } });
    expect(model.id).toBe(id);
    expect(warnings).toHaveLength(warningCount);
  });

  test("limits only go down", async () => {
    expect((await open(anthropic, { prompt: { maxTokens: 500 } })).model.maxOutputTokens).toBe(500);
    expect(await open(anthropic, { prompt: { maxTokens: 50_000 } })).toMatchObject({
      model: { maxOutputTokens: 8192 },
      warnings: ["max_tokens was lowered to the limit of 8192."],
    });
  });

  test("an explicit model wins, and can be priced but not called without its key", async () => {
    const { models } = await open({});
    const { model } = await models.choose({ model: "gpt-4o" }, "claude-sonnet-5-5");
    const request = { model: model as any, system: "", user: "Hello" };
    expect(models.estimate(request).cost).toBeCloseTo(0.082, 3);
    expect(await outcomeOf(models.complete(request))).toBe("INVALID_SETTING");
    expect(await outcomeOf(models.choose({}, "Claude Sonnet"))).toBe("UNKNOWN_MODEL");
  });
});

describe("prices", () => {
  const after = (days: number) => ({
    timing: { now: () => Date.parse(PRICE_LIST.published) + days * 86_400_000 },
  });

  test("the recorded date belongs to the installed list", () => {
    const manifest = readFileSync(packagePath("node_modules/@pydantic/genai-prices/package.json"), "utf8");
    expect(JSON.parse(manifest).version).toBe(PRICE_LIST.version);
  });

  test("warn when over 90 days old, unless the operator set them", async () => {
    expect((await open(anthropic, after(90))).priceWarning).toBeUndefined();
    expect((await open(anthropic, after(91))).priceWarning).toContain("91 days old");

    const own = await open({ ...anthropic, GUILDBRIEF_MODEL_PRICES: "claude-haiku-5-5=3/7" }, after(91));
    expect(own.priceWarning).toBeUndefined();
    expect(own.model.costOf!({ inputTokens: 1e6, outputTokens: 2e6 })).toBe(17);
  });

  test.each([
    ["14", 14, false],
    ["14", 15, true],
    ["0", 5000, false],
  ])("with a stale age of %s, at %i days: warn is %s", async (days, age, warns) => {
    const { priceWarning } = await open({ ...anthropic, GUILDBRIEF_PRICE_STALE_DAYS: days }, after(age));
    expect(priceWarning !== undefined).toBe(warns);
  });

  test("follow the higher tier of a long prompt", async () => {
    const { model } = await open(anthropic);
    expect(model.costOf!({ inputTokens: 200_000, outputTokens: 0 })).toBeCloseTo(0.1);
  });

  test.each(["anthropic", "openai", "openrouter"])("of every %s model are the list's own", (providerId) => {
    const provider = findProvider({ providerId })!;
    expect(provider.models).not.toEqual([]);
    for (const model of provider.models) {
      for (const inputTokens of [5000, 300_000]) {
        const usage = {
          input_tokens: inputTokens,
          output_tokens: 700,
          cache_read_tokens: 2000,
          cache_write_tokens: 1000,
        };
        const alone = { ...provider, models: [{ ...model, match: { equals: "it" } }] };
        const { model_price, total_price } = calcPrice(usage, "it", { provider: alone })!;
        const billed = { inputTokens, outputTokens: 700, cacheReadTokens: 2000, cacheWriteTokens: 1000 };
        expect(listPrice(model_price, billed), model.id).toBeCloseTo(total_price, 9);
      }
    }
  });

  test("an unknown price is said to be unknown", async () => {
    const { models, request, priceWarning } = await open({ GUILDBRIEF_MODEL: "openai/my-model" });
    expect(priceWarning).toContain("capped by tokens");
    expect(models.estimate(request()).cost).toBeNull();
  });
});

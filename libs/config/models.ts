import { z } from "zod";
import {
  keyVariable,
  MODEL_FORMS,
  PROVIDER_NAMES,
  type ProviderName,
  providerOf,
  PROVIDERS,
  urlVariable,
} from "../base/model-providers.ts";
import { REASONING_EFFORTS } from "../base/reasoning-effort.ts";
import { defineSection, httpUrl, invalidSetting, optionalWholeNumber, wholeNumber } from "./section.ts";

const PREFIX = `^(${PROVIDER_NAMES.join("|")})/`;
const MODEL_ID = new RegExp(`${PREFIX}[\\w.:/@-]{1,200}$`);
const MODEL_PATTERN = new RegExp(`${PREFIX}[\\w.:/@-]*\\*?$`);
const PRICE = /^([^=\s]+)\s*=\s*(\d+(?:\.\d+)?)\s*\/\s*(\d+(?:\.\d+)?)$/;
const MAX_POINTS = 2_000_000_000;

/** Adds the provider to a name that leaves no doubt about it. */
export function qualifyModel(name: string): string {
  const provider = PROVIDER_NAMES.find((each) => PROVIDERS[each].ownModels.test(name));
  return provider ? `${provider}/${name}` : name;
}

export const isModelId = (id: string) => MODEL_ID.test(id);

const list = z.string().transform((text) =>
  text
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean),
);

const price = z
  .string()
  .regex(PRICE)
  .transform((text) => {
    const [, name = "", input, output] = PRICE.exec(text) ?? [];
    return { id: qualifyModel(name), input: Number(input), output: Number(output) };
  })
  .refine(({ id }) => isModelId(id));

// A key travels in a header, and an error about a bad header would quote it.
const apiKey = z
  .string()
  .regex(/^[!-~]+$/)
  .optional()
  .describe("the key alone, with no spaces or line breaks");

const dollars = (fallback: number) =>
  z.coerce.number().min(0).max(1e9).default(fallback).describe("an amount of US dollars, such as 2.50");

const address = (provider: ProviderName) => {
  const { baseUrl, compatibleServer = baseUrl } = PROVIDERS[provider];
  return httpUrl.default(baseUrl).describe(`an address such as ${compatibleServer}`);
};

const providerVariables = Object.fromEntries(
  PROVIDER_NAMES.flatMap((provider): [string, z.ZodType][] => [
    [keyVariable(provider), apiKey],
    [urlVariable(provider), address(provider)],
  ]),
) as Record<ReturnType<typeof keyVariable>, typeof apiKey> &
  Record<ReturnType<typeof urlVariable>, ReturnType<typeof address>>;

const variables = {
  ...providerVariables,
  GUILDBRIEF_MODEL: z
    .string()
    .transform(qualifyModel)
    .refine((id) => id === "extractive" || isModelId(id))
    .optional()
    .describe(`${MODEL_FORMS.join(", ")} or extractive`),
  GUILDBRIEF_ALLOWED_MODELS: list
    .pipe(z.array(z.string().transform(qualifyModel).pipe(z.string().regex(MODEL_PATTERN))))
    .default([])
    .describe("a list such as anthropic/claude-sonnet-5-5,openai/gpt-6*"),
  GUILDBRIEF_MODEL_PRICES: list
    .pipe(z.array(price))
    .default([])
    .describe("US dollars for a million input/output tokens, such as openai/my-model=0.25/2"),
  GUILDBRIEF_PRICE_STALE_DAYS: wholeNumber(0, 36_500, 90),
  GUILDBRIEF_CONTEXT_TOKENS: optionalWholeNumber(1024, 10_000_000),
  GUILDBRIEF_MAX_OUTPUT_TOKENS: wholeNumber(1, 128_000, 8192),
  GUILDBRIEF_REASONING_EFFORT: z
    .enum(REASONING_EFFORTS)
    .optional()
    .describe(`one of ${REASONING_EFFORTS.join(", ")}`),
  GUILDBRIEF_MODEL_CONCURRENCY: optionalWholeNumber(1, 10_000),
  GUILDBRIEF_VERIFY: z.stringbool().default(false).describe("true or false"),
  GUILDBRIEF_MODEL_TIMEOUT_SECONDS: wholeNumber(1, 3600, 120),
  GUILDBRIEF_MODEL_RETRIES: wholeNumber(0, 10, 2),
  GUILDBRIEF_MODEL_REQUESTS_PER_MINUTE: wholeNumber(1, MAX_POINTS, 1000),
  GUILDBRIEF_MODEL_TOKENS_PER_MINUTE: wholeNumber(1024, MAX_POINTS, 2_000_000),
  GUILDBRIEF_REQUEST_BUDGET_USD: dollars(1),
  GUILDBRIEF_GUILD_DAILY_BUDGET_USD: dollars(2),
  GUILDBRIEF_DAILY_BUDGET_USD: dollars(20),
  GUILDBRIEF_REQUEST_BUDGET_TOKENS: wholeNumber(0, 1e15, 1_500_000),
  GUILDBRIEF_GUILD_DAILY_BUDGET_TOKENS: wholeNumber(0, 1e15, 2_000_000),
  GUILDBRIEF_DAILY_BUDGET_TOKENS: wholeNumber(0, 1e15, 10_000_000),
};

export const modelSection = defineSection(variables, (values) => {
  const providers: Partial<Record<ProviderName, { apiKey: string | undefined; baseUrl: string }>> = {};
  for (const provider of PROVIDER_NAMES) {
    const connection = { apiKey: values[keyVariable(provider)], baseUrl: values[urlVariable(provider)] };
    const { baseUrl, compatibleServer } = PROVIDERS[provider];
    // Ollama and other local servers need no key.
    const isOtherServer = compatibleServer && connection.baseUrl !== baseUrl;
    providers[provider] = connection.apiKey || isOtherServer ? connection : undefined;
  }

  const withKey = PROVIDER_NAMES.find((provider) => providers[provider]?.apiKey);
  const model =
    values.GUILDBRIEF_MODEL ?? (withKey ? `${withKey}/${PROVIDERS[withKey].defaultModel}` : "extractive");
  const needed = providerOf(model);
  if (needed && !providers[needed]) throw missingKey(needed, model);

  return {
    providers,
    model,
    allowedModels: values.GUILDBRIEF_ALLOWED_MODELS,
    prices: values.GUILDBRIEF_MODEL_PRICES,
    priceStaleDays: values.GUILDBRIEF_PRICE_STALE_DAYS,
    contextTokens: values.GUILDBRIEF_CONTEXT_TOKENS,
    maxOutputTokens: values.GUILDBRIEF_MAX_OUTPUT_TOKENS,
    reasoningEffort: values.GUILDBRIEF_REASONING_EFFORT,
    concurrency: values.GUILDBRIEF_MODEL_CONCURRENCY,
    verify: values.GUILDBRIEF_VERIFY,
    timeoutMs: values.GUILDBRIEF_MODEL_TIMEOUT_SECONDS * 1000,
    retries: values.GUILDBRIEF_MODEL_RETRIES,
    requestsPerMinute: values.GUILDBRIEF_MODEL_REQUESTS_PER_MINUTE,
    tokensPerMinute: values.GUILDBRIEF_MODEL_TOKENS_PER_MINUTE,
    /** The token caps apply to models with no known price. */
    budgets: {
      request: { usd: values.GUILDBRIEF_REQUEST_BUDGET_USD, tokens: values.GUILDBRIEF_REQUEST_BUDGET_TOKENS },
      guild: {
        usd: values.GUILDBRIEF_GUILD_DAILY_BUDGET_USD,
        tokens: values.GUILDBRIEF_GUILD_DAILY_BUDGET_TOKENS,
      },
      overall: { usd: values.GUILDBRIEF_DAILY_BUDGET_USD, tokens: values.GUILDBRIEF_DAILY_BUDGET_TOKENS },
    },
  };
});

function missingKey(provider: ProviderName, model: string) {
  const forLocalServer = PROVIDERS[provider].compatibleServer
    ? ` (or ${urlVariable(provider)}, for a local server)`
    : "";
  return invalidSetting(
    keyVariable(provider),
    `Set it${forLocalServer}, or choose another model.`,
    `is not set, and ${model} needs it`,
  );
}

export type ModelSettings = ReturnType<typeof modelSection.read>;

import { LRUCache } from "lru-cache";
import { Failure } from "../base/failure.ts";
import { MODEL_FORMS, PROVIDER_NAMES, providerOf, PROVIDERS } from "../base/model-providers.ts";
import { isModelId, type ModelSettings, qualifyModel } from "../config/index.ts";
import type { Models } from "./contract.ts";
import { isLocalServer } from "./local-server.ts";
import { findListing, type Listing, OPENAI_NAME, priceWarning } from "./prices.ts";
import { FRAMING_TOKENS } from "./tokens.ts";
import type { Choice, Model, PromptSettings } from "./types.ts";

/** Claude and OpenAI's reasoning models answer 400 to a temperature, also through OpenRouter. */
const FIXED_SAMPLING = /(^|\/)(claude-|o\d|gpt-([5-9]|\d\d+(?!-turbo)\b))/;

/** Models that are known to take a reasoning effort, and to think at length without one. */
const TAKES_EFFORT =
  /(^|\/)(o[3-9]|gpt-[5-9](?!.*-(chat|pro))|gpt-oss|gemini-(2\.5-(?!flash-lite)|[3-9])|claude-[a-z]+-([5-9]|4[.-][6-9])\b)/;

type Identity = Pick<Model, "id" | "provider" | "name">;

/** Splits an id into its provider and name, if it is a valid one. */
function identify(id: string): Identity | undefined {
  const provider = providerOf(id);
  return provider && isModelId(id) ? { id, provider, name: id.slice(provider.length + 1) } : undefined;
}

const matches = (id: string, pattern: string) =>
  pattern.endsWith("*") ? id.startsWith(pattern.slice(0, -1)) : id === pattern;

/** The id of the model that a prompt asks for, if the operator allows it and its provider is set up. */
function grant(asked: string, settings: ModelSettings): string | undefined {
  if (asked === "extractive") return asked;
  const servers = PROVIDER_NAMES.filter((provider) => PROVIDERS[provider].compatibleServer);
  const allowed = [settings.model, ...settings.allowedModels];
  return [qualifyModel(asked), ...servers.map((provider) => `${provider}/${asked}`)].find((id) => {
    const provider = identify(id)?.provider;
    return provider && settings.providers[provider] && allowed.some((pattern) => matches(id, pattern));
  });
}

const unknownModel = () =>
  new Failure({
    kind: "input",
    code: "UNKNOWN_MODEL",
    message: "The model's name doesn't say which provider serves it.",
    suggestion: `Write it as ${MODEL_FORMS.join(", ")} or extractive.`,
  });

function configure(identity: Identity, listing: Listing, prompt: PromptSettings, settings: ModelSettings) {
  const warnings: string[] = [];
  const contextTokens = settings.contextTokens ?? listing.contextTokens;

  const outputLimit = Math.min(settings.maxOutputTokens, Math.floor(contextTokens / 4));
  const askedTokens = Math.max(1, Math.floor(prompt.maxTokens ?? outputLimit));
  if (askedTokens > outputLimit) warnings.push(`max_tokens was lowered to the limit of ${outputLimit}.`);
  const maxOutputTokens = Math.min(askedTokens, outputLimit);

  const takesSampling = PROVIDERS[identity.provider].takesSampling && !FIXED_SAMPLING.test(identity.name);
  const sampling = (label: string, value: number | undefined, max: number) => {
    if (value === undefined) return undefined;
    if (takesSampling) return Math.min(Math.max(value, 0), max);
    warnings.push(`${identity.id} takes no ${label}, so it was left out.`);
    return undefined;
  };

  const model: Model = {
    ...identity,
    contextTokens,
    // The rate limit would never admit a call of more than one minute's tokens.
    maxInputTokens: Math.min(contextTokens - maxOutputTokens, settings.tokensPerMinute) - FRAMING_TOKENS,
    maxOutputTokens,
    outputLimit,
    reasoningEffort: effortFor(identity, prompt, settings),
    concurrency: concurrencyFor(identity, settings),
    dearerAbove: listing.dearerAbove,
    temperature: sampling("temperature", prompt.temperature, 2),
    topP: sampling("top_p", prompt.topP, 1),
    costOf: listing.costOf,
  };
  return { model, warnings };
}

function effortFor({ name }: Identity, prompt: PromptSettings, settings: ModelSettings) {
  const effort =
    prompt.reasoningEffort ?? settings.reasoningEffort ?? (TAKES_EFFORT.test(name) ? "low" : "default");
  return effort === "default" ? undefined : effort;
}

/** Ollama answers one call at a time, and the others would time out in its queue. */
function concurrencyFor({ provider, name }: Identity, { concurrency, providers }: ModelSettings) {
  const connection = providers[provider];
  // A server with OpenAI's own models is a proxy.
  const mayBeLocal = connection && PROVIDERS[provider].compatibleServer && !OPENAI_NAME.test(name);
  return concurrency ?? (mayBeLocal && isLocalServer(connection) ? 1 : undefined);
}

export function createChooser(settings: ModelSettings, now: () => number): Models["choose"] {
  // Bounded, since prompt authors can make up any number of names that fit an allowed pattern.
  // Entries expire, since some prices depend on the time of day.
  const listings = new LRUCache<string, Listing>({ max: 100, ttl: 60_000 });

  return async (prompt = {}, explicitModel): Promise<Choice> => {
    const asked = explicitModel === undefined ? prompt.model?.trim() : undefined;
    const granted = asked ? grant(asked, settings) : undefined;
    const id = explicitModel === undefined ? (granted ?? settings.model) : qualifyModel(explicitModel);
    if (id === "extractive") return { model: id, warnings: [], priceWarning: undefined };

    const identity = identify(id);
    if (!identity) throw unknownModel();
    let listing = listings.get(id);
    if (!listing) listings.set(id, (listing = await findListing(identity, settings)));

    const { model, warnings } = configure(identity, listing, prompt, settings);
    if (asked && !granted) {
      warnings.unshift(
        `The prompt's model is not in GUILDBRIEF_ALLOWED_MODELS or has no key, so ${id} was used.`,
      );
    }
    const shouldVerify = settings.verify || prompt.verify;
    return {
      model,
      shouldVerify,
      warnings,
      priceWarning: priceWarning(id, listing, now(), settings.priceStaleDays),
    };
  };
}

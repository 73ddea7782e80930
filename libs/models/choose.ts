import { LRUCache } from "lru-cache";
import { Failure } from "../base/failure.ts";
import { isModelId, type ModelSettings, qualifyModel } from "../config/index.ts";
import type { Models } from "./contract.ts";
import { findListing, type Listing, priceWarning } from "./prices.ts";
import { FRAMING_TOKENS } from "./tokens.ts";
import type { Choice, Model, PromptSettings } from "./types.ts";

/** Claude and OpenAI's reasoning models answer 400 to a temperature, also through OpenRouter. */
const FIXED_SAMPLING = /(^|\/)(claude-|o\d|gpt-([5-9]|\d\d+(?!-turbo)\b))/;

type Identity = Pick<Model, "id" | "provider" | "name">;

function identify(id: string): Identity {
  return {
    id,
    provider: id.startsWith("anthropic/") ? "anthropic" : "openai",
    name: id.slice(id.indexOf("/") + 1),
  };
}

const matches = (id: string, pattern: string) =>
  pattern.endsWith("*") ? id.startsWith(pattern.slice(0, -1)) : id === pattern;

/** The model that a prompt names, if it may have it. */
function grant(asked: string, settings: ModelSettings): string | undefined {
  if (asked === "extractive") return asked;
  return [qualifyModel(asked), `openai/${asked}`].find(
    (id) =>
      isModelId(id) &&
      settings.providers[identify(id).provider] &&
      [settings.model, ...settings.allowedModels].some((pattern) => matches(id, pattern)),
  );
}

function explicitId(name: string): string {
  const id = qualifyModel(name);
  if (id === "extractive" || isModelId(id)) return id;
  throw new Failure({
    kind: "input",
    code: "UNKNOWN_MODEL",
    message: "The model's name doesn't say which provider serves it.",
    suggestion: "Write it as anthropic/ID, openai/ID or extractive.",
  });
}

function configure(identity: Identity, listing: Listing, prompt: PromptSettings, settings: ModelSettings) {
  const warnings: string[] = [];
  const contextTokens = settings.contextTokens ?? listing.contextTokens;

  const outputLimit = Math.min(settings.maxOutputTokens, Math.floor(contextTokens / 4));
  const askedTokens = Math.max(1, Math.floor(prompt.maxTokens ?? outputLimit));
  if (askedTokens > outputLimit) warnings.push(`max_tokens was lowered to the limit of ${outputLimit}.`);
  const maxOutputTokens = Math.min(askedTokens, outputLimit);

  const takesSampling = identity.provider === "openai" && !FIXED_SAMPLING.test(identity.name);
  const sampling = (label: string, value: number | undefined, max: number) => {
    if (value === undefined) return undefined;
    if (takesSampling) return Math.min(Math.max(value, 0), max);
    warnings.push(`${identity.id} takes no ${label}, so it was left out.`);
    return undefined;
  };

  const model: Model = {
    ...identity,
    contextTokens,
    // A call larger than a whole minute's tokens would wait for ever.
    maxInputTokens: Math.min(contextTokens - maxOutputTokens, settings.tokensPerMinute) - FRAMING_TOKENS,
    maxOutputTokens,
    temperature: sampling("temperature", prompt.temperature, 2),
    topP: sampling("top_p", prompt.topP, 1),
    costOf: listing.costOf,
  };
  return { model, warnings };
}

export function createChooser(settings: ModelSettings, now: () => number): Models["choose"] {
  // Bounded, since an allowed pattern lets prompt authors make up names. Entries expire, since some prices change by the hour.
  const listings = new LRUCache<string, Listing>({ max: 100, ttl: 60_000 });

  return async (prompt = {}, explicitModel): Promise<Choice> => {
    const asked = explicitModel === undefined ? prompt.model?.trim() : undefined;
    const granted = asked ? grant(asked, settings) : undefined;
    const id = explicitModel === undefined ? (granted ?? settings.model) : explicitId(explicitModel);
    if (id === "extractive") return { model: id, warnings: [], priceWarning: undefined };

    const identity = identify(id);
    let listing = listings.get(id);
    if (!listing) listings.set(id, (listing = await findListing(identity, settings)));

    const { model, warnings } = configure(identity, listing, prompt, settings);
    if (asked && !granted) {
      warnings.unshift(
        `The prompt's model is not in GUILDBRIEF_ALLOWED_MODELS or has no key, so ${id} was used.`,
      );
    }
    return { model, warnings, priceWarning: priceWarning(id, listing, now()) };
  };
}

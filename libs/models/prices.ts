import { PROVIDERS } from "../base/model-providers.ts";
import type { ModelSettings } from "../config/index.ts";
import { firstTierEnd, listPrice } from "./list-price.ts";
import type { Model } from "./types.ts";

/** The package carries no date, so its version is pinned, and a test keeps this in step with it. */
export const PRICE_LIST = { version: "0.1.13", published: "2026-10-15" };

export const OPENAI_NAME = /^(gpt-\d|o\d|chatgpt-)/;

/** Ollama's default. It silently cuts a longer prompt, so an unknown server gets no more than this. */
const UNKNOWN_SERVER_CONTEXT = 4096;
const HOSTED_CONTEXT = 128_000;

export interface Listing {
  contextTokens: number;
  costOf: Model["costOf"];
  dearerAbove?: number | undefined;
  pricedBy: "list" | "operator" | "none";
}

/** A model's present price and context size, from the operator or the bundled list. Nothing is fetched. */
export async function findListing(
  { id, provider, name }: Pick<Model, "id" | "provider" | "name">,
  settings: ModelSettings,
): Promise<Listing> {
  const { calcPrice, findProvider } = await import("@pydantic/genai-prices");

  const { compatibleServer } = PROVIDERS[provider];
  const baseUrl = settings.providers[provider]?.baseUrl;
  const host = compatibleServer && baseUrl ? findProvider({ providerApiUrl: baseUrl }) : undefined;
  // An unknown server that offers OpenAI's models is taken for a proxy, and priced as OpenAI.
  const isVendors = !compatibleServer || OPENAI_NAME.test(name);
  const seller = host ?? (isVendors ? findProvider({ providerId: provider }) : undefined);
  const listed = seller && calcPrice({}, name, { provider: seller });
  const contextTokens = listed?.model.context_window ?? (seller ? HOSTED_CONTEXT : UNKNOWN_SERVER_CONTEXT);

  const override = settings.prices.findLast((price) => price.id === id);
  if (override) {
    const { input, output } = override;
    // Vendors agree on the premium for writing to their caches, but not on the discount for reading.
    const rates = { input_mtok: input, output_mtok: output, cache_write_mtok: input * 1.25 };
    return { contextTokens, pricedBy: "operator", costOf: (usage) => listPrice(rates, usage) };
  }
  if (!listed) return { contextTokens, pricedBy: "none", costOf: undefined };
  const rates = listed.model_price;
  return {
    contextTokens,
    pricedBy: "list",
    costOf: (usage) => listPrice(rates, usage),
    dearerAbove: firstTierEnd(rates),
  };
}

export const priceListAgeDays = (now: number) =>
  Math.floor((now - Date.parse(PRICE_LIST.published)) / 86_400_000);

export function priceWarning(
  id: string,
  { pricedBy }: Listing,
  now: number,
  staleDays: number,
): string | undefined {
  if (pricedBy === "none") {
    return `No price is known for ${id}, so it is capped by tokens. Set GUILDBRIEF_MODEL_PRICES to cap it by cost.`;
  }
  const age = priceListAgeDays(now);
  if (pricedBy === "operator" || staleDays === 0 || age <= staleDays) return undefined;
  return `The price of ${id} is ${age} days old. Update guildbrief, or set GUILDBRIEF_MODEL_PRICES.`;
}

import type { ModelPrice } from "@pydantic/genai-prices";
import type { BilledUsage } from "./types.ts";

/**
 * What a call costs at a model's listed rates. The list's own `calcPrice` validates the rates every time, which
 * is too slow for every call. A test holds the two to the same result for every listed model.
 */
export function listPrice(rates: ModelPrice, usage: BilledUsage): number {
  const { inputTokens, outputTokens, cacheReadTokens = 0, cacheWriteTokens = 0 } = usage;
  const rate = (name: string): number | undefined => {
    const listed = rates[name];
    if (typeof listed !== "object") return listed;
    // A long prompt moves the whole call into a dearer tier.
    return listed.tiers.findLast(({ start }) => inputTokens > start)?.price ?? listed.base;
  };

  const input = rate("input_mtok") ?? 0;
  const millionths =
    (inputTokens - cacheReadTokens - cacheWriteTokens) * input +
    cacheReadTokens * (rate("cache_read_mtok") ?? input) +
    cacheWriteTokens * (rate("cache_write_mtok") ?? input) +
    outputTokens * (rate("output_mtok") ?? 0);
  return millionths / 1e6 + (rate("requests_kcount") ?? 0) / 1000;
}

/** The most input that a call can have at the model's base rates, if it has others. */
export function firstTierEnd({ input_mtok: rate }: ModelPrice): number | undefined {
  return typeof rate === "object" ? rate.tiers[0]?.start : undefined;
}

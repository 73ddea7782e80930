import { cacheableTokens } from "./providers/prompt-cache.ts";
import { estimateInput } from "./tokens.ts";
import type { BilledUsage, Model, ModelRequest, Spend } from "./types.ts";

export function spendOf({ costOf }: Model, usage: BilledUsage): Spend {
  return {
    inputTokens: usage.inputTokens,
    outputTokens: usage.outputTokens,
    cost: costOf ? costOf(usage) : null,
  };
}

export function worstCase(request: ModelRequest): Spend {
  return spendOf(request.model, {
    inputTokens: estimateInput(request),
    outputTokens: request.model.maxOutputTokens,
    cacheWriteTokens: cacheableTokens(request),
  });
}

import type { Answer } from "../index.ts";

/** One call to a model, or one run of the extractive engine. */
export interface Step {
  name: string;
  model: string;
  fingerprint: string | null;
  input_tokens: number;
  output_tokens: number;
  /** Null when the model has no known price. */
  cost_usd: number | null;
  cached: boolean;
  cut_short: boolean;
  /** The messages or lines that it covered, counted from 1. */
  range?: { first: number; last: number };
}

export function stepOf(name: string, model: string, answer: Answer, range?: Step["range"]): Step {
  return {
    name,
    model,
    fingerprint: answer.fingerprint,
    input_tokens: answer.usage.inputTokens,
    output_tokens: answer.usage.outputTokens,
    cost_usd: answer.cost,
    cached: answer.cached,
    cut_short: answer.stop === "truncated",
    ...(range && { range }),
  };
}

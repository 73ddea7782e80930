import type { Logger } from "../telemetry/index.ts";
import type { AnswerCache } from "./answer-cache.ts";
import type { RequestBudget } from "./request-budget.ts";

/** What a prompt file asks for. The operator's settings decide how much of it is granted. */
export interface PromptSettings {
  model?: string | undefined;
  temperature?: number | undefined;
  topP?: number | undefined;
  maxTokens?: number | undefined;
}

interface Usage {
  inputTokens: number;
  outputTokens: number;
}

/** The cached counts are parts of `inputTokens`, billed at other rates. */
export interface BilledUsage extends Usage {
  cacheReadTokens?: number;
  cacheWriteTokens?: number;
}

export interface Spend extends Usage {
  /** US dollars, or null for a model with no known price. */
  cost: number | null;
}

/** A model with the parameters that it will be called with. */
export interface Model {
  /** Such as `anthropic/claude-haiku-5-5`. */
  readonly id: string;
  readonly provider: "anthropic" | "openai";
  /** The provider's own name for it. */
  readonly name: string;
  readonly contextTokens: number;
  /** Room for the system and user text together, as `estimateTokens` counts them. */
  readonly maxInputTokens: number;
  /** Includes any reasoning. */
  readonly maxOutputTokens: number;
  readonly temperature: number | undefined;
  readonly topP: number | undefined;
  readonly costOf: ((usage: BilledUsage) => number) | undefined;
}

export interface Choice {
  model: Model | "extractive";
  /** What the prompt asked for and didn't get. */
  warnings: string[];
  /** For the operator: the model's price is old or unknown. */
  priceWarning: string | undefined;
}

export interface ModelRequest {
  model: Model;
  system: string;
  user: string;
  /** A JSON Schema for the answer. Providers enforce only part of the standard, so validate the answer too. */
  schema?: Record<string, unknown> | undefined;
}

export interface CallOptions {
  /** Whose daily budget pays. */
  guildId?: string | undefined;
  cache?: AnswerCache | undefined;
  /** Shared by all the calls of one request. Without it, this call is the whole request. */
  budget?: RequestBudget | undefined;
  signal?: AbortSignal | undefined;
  /** Hears the answer as it is written. */
  onText?: ((text: string) => void) | undefined;
  /** Keeps an answer that the caller can't use out of the cache. */
  accept?: ((text: string) => boolean) | undefined;
  log?: Logger | undefined;
}

export interface Answer {
  text: string;
  /** A truncated answer ran out of tokens, perhaps before any text. */
  stop: "complete" | "truncated";
  model: string;
  usage: Usage;
  /** What this call paid in US dollars, or null for a model with no known price. */
  cost: number | null;
  fingerprint: string;
  /** Whether an earlier call, or an identical one in flight, paid for it. */
  cached: boolean;
}

export interface Models {
  /** `explicitModel` is the operator's own choice. It needs no key until it is called. */
  choose(prompt?: PromptSettings, explicitModel?: string): Promise<Choice>;
  /** The most that these calls should use together. */
  estimate(...requests: ModelRequest[]): Spend;
  requestBudget(): RequestBudget;
  /** Retries what is worth retrying, so a `Failure` from here is final. */
  complete(request: ModelRequest, options?: CallOptions): Promise<Answer>;
  /** Asks the provider whether it knows the key and the default model, which costs no tokens. */
  check(): Promise<{ model: string; warnings: string[] }>;
  /** Always ready, since summaries fall back to the extractive engine. */
  readiness(): { ready: true; [figure: string]: unknown };
  close(): Promise<void>;
}

import type { ProviderName } from "../base/model-providers.ts";
import type { ReasoningEffort } from "../base/reasoning-effort.ts";

/** What a prompt file asks for. The operator's settings decide how much of it is granted. */
export interface PromptSettings {
  model?: string | undefined;
  temperature?: number | undefined;
  topP?: number | undefined;
  maxTokens?: number | undefined;
  reasoningEffort?: ReasoningEffort | undefined;
  verify?: boolean | undefined;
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
  readonly provider: ProviderName;
  /** The provider's own name for it. */
  readonly name: string;
  readonly contextTokens: number;
  /** Room for the system and user text together, as `estimateTokens` counts them. */
  readonly maxInputTokens: number;
  /** Includes any reasoning. */
  readonly maxOutputTokens: number;
  /** The most that the operator allows `maxOutputTokens` to be. */
  readonly outputLimit: number;
  readonly reasoningEffort: Exclude<ReasoningEffort, "default"> | undefined;
  /** How many calls its provider gets at once from this process, if that is limited. */
  readonly concurrency: number | undefined;
  /** The input size above which a whole call is priced in a dearer tier. */
  readonly dearerAbove: number | undefined;
  readonly temperature: number | undefined;
  readonly topP: number | undefined;
  readonly costOf: ((usage: BilledUsage) => number) | undefined;
}

export interface Choice {
  model: Model | "extractive";
  /** Whether the prompt or the operator wants a summary checked by a second call. */
  shouldVerify?: boolean;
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

export interface Answer {
  /** Without any reasoning. */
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

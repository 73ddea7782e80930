import type { Logger } from "../telemetry/index.ts";
import type { AnswerCache } from "./answer-cache.ts";
import type { BudgetShare } from "./caps.ts";
import type { RequestBudget } from "./request-budget.ts";
import type { Answer, Choice, ModelRequest, PromptSettings, Spend } from "./types.ts";

export interface CallOptions {
  /** Whose daily budget pays. */
  guildId?: string | undefined;
  /** The part of that budget which this call must also fit in. */
  share?: BudgetShare | undefined;
  cache?: AnswerCache | undefined;
  /** Shared by all the calls of one request. Without it, this call is the whole request. */
  budget?: RequestBudget | undefined;
  signal?: AbortSignal | undefined;
  /** Called with each piece of the answer as it arrives. */
  onText?: ((text: string) => void) | undefined;
  /** Keeps an answer that the caller can't use out of the cache. */
  accept?: ((text: string) => boolean) | undefined;
  log?: Logger | undefined;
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

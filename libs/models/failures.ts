import { Failure, type FailureOptions } from "../base/failure.ts";

type ModelFailureCode =
  | "MODEL_UNAVAILABLE"
  | "MODEL_RATE_LIMITED"
  | "MODEL_AUTH_FAILED"
  | "MODEL_NOT_FOUND"
  | "MODEL_CREDIT_SPENT"
  | "MODEL_INPUT_TOO_LONG"
  | "MODEL_REFUSED"
  | "MODEL_REJECTED"
  | "MODEL_BAD_ANSWER"
  | "REQUEST_OVER_BUDGET"
  | "GUILD_BUDGET_SPENT"
  | "BUDGET_SHARE_SPENT"
  | "BUDGET_SPENT"
  | "BUDGET_UNKNOWN";

interface Options extends Omit<FailureOptions, "kind"> {
  code: ModelFailureCode;
  kind?: FailureOptions["kind"];
  /** The provider took the call, so it may charge for it. */
  mayBeBilled?: boolean;
}

export class ModelFailure extends Failure {
  declare readonly code: ModelFailureCode;
  readonly mayBeBilled: boolean;

  constructor({ kind = "provider", mayBeBilled = false, ...options }: Options) {
    super({ kind, ...options });
    this.mayBeBilled = mayBeBilled;
  }
}

/** Whether the model gave no usable answer, for a reason that is safe to show to the asker. */
export const isModelFailure = (error: unknown): error is ModelFailure => error instanceof ModelFailure;

/** Only these failures get a `retryAfterMs`, since it postpones the job and leaves the asker waiting. */
export const passesWithTime = (code: ModelFailureCode) =>
  code === "MODEL_UNAVAILABLE" || code === "MODEL_RATE_LIMITED";

export const tooLong = (modelId: string, details?: { max_input_tokens: number }) =>
  new ModelFailure({
    code: "MODEL_INPUT_TOO_LONG",
    message: `The text is too long for ${modelId}${details ? `, which takes ${details.max_input_tokens} tokens at a time` : ""}.`,
    suggestion: "Send less at a time, or set GUILDBRIEF_CONTEXT_TOKENS to the model's real context size.",
    details,
  });

/** How much input the model has room for, if `error` refused a call for having more and that is known. */
export function inputLimitOf(error: unknown): number | undefined {
  const limit = isModelFailure(error) ? error.details.max_input_tokens : undefined;
  return typeof limit === "number" ? limit : undefined;
}

export const overAccountLimit = (modelId: string, limit: number) =>
  new ModelFailure({
    code: "MODEL_INPUT_TOO_LONG",
    message: `The call is larger than the account's limit for ${modelId}, of ${limit} tokens a minute.`,
    suggestion: "Send less at a time, or have the provider raise the limit.",
    details: { tokens_per_minute: limit },
  });

export const interrupted = (modelId: string) =>
  new ModelFailure({
    code: "MODEL_UNAVAILABLE",
    message: `The provider stopped ${modelId} before its answer was complete.`,
    suggestion: "Try again later.",
  });

export const refused = (modelId: string) =>
  new ModelFailure({
    code: "MODEL_REFUSED",
    message: `${modelId} declined to answer.`,
    suggestion: "Try other text, another prompt or another model.",
  });

export const emptyAnswer = (modelId: string) =>
  new ModelFailure({
    code: "MODEL_BAD_ANSWER",
    message: `${modelId} gave an empty answer.`,
    suggestion: "Try again, or try another model.",
  });

export const timedOut = (modelId: string, timeoutMs: number) =>
  new ModelFailure({
    kind: "transport",
    code: "MODEL_UNAVAILABLE",
    message: `${modelId} did not answer within ${timeoutMs / 1000} s.`,
    suggestion: "Try again later, or raise GUILDBRIEF_MODEL_TIMEOUT_SECONDS.",
    mayBeBilled: true,
  });

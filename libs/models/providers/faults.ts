import { z } from "zod";
import { clip } from "../../base/wording.ts";
import { keyVariable, urlVariable } from "../../base/model-providers.ts";
import { ModelFailure, overAccountLimit, passesWithTime, refused, tooLong } from "../failures.ts";
import type { Model } from "../types.ts";

const SPENT = /insufficient_quota|enforced_spend_limit_reached|credit balance|usage limits?|spend limit/i;
const TOO_LONG =
  /prompt is too long|context_length_exceeded|exceed_context_size|context (length|size|window|limit)|input token count.*exceeds/i;
/** No wait can help one call that is over a whole minute's tokens. OpenAI answers 429, and Groq 413. */
const OVER_LIMIT = /request too large.*?(?<!output )tokens per \w+.*?limit:? ([\d,]*\d)/is;
const BAD_KEY = /API key (not valid|expired)|valid API key/i;
const MODERATED = /content_filter|content_policy|moderation|flagged/i;

const optionalText = z.string().nullish().catch(undefined);

/** What the SDKs' errors have in common. */
const sdkError = z
  .object({
    message: z.string().catch(""),
    status: z.number().optional().catch(undefined),
    headers: z.instanceof(Headers).optional().catch(undefined),
    type: optionalText,
    code: z
      .union([z.string(), z.number().transform(String)])
      .nullish()
      .catch(undefined),
    errorCode: optionalText,
    param: optionalText,
    /** Only Google's errors have a status in words. */
    error: z.object({ status: z.string(), message: z.string() }).optional().catch(undefined),
  })
  .catch({ message: "" });

export function readFault(error: unknown) {
  const { status, headers, type, code, errorCode, param, message, error: google } = sdkError.parse(error);
  const words = [type, code, errorCode, param, message].join(" ");
  return {
    // An error sent as an event of a stream has no status of its own.
    status: status ?? (type === "overloaded_error" ? 529 : Number(code) || undefined),
    words,
    /** Google gives no code that says more than the status, so only its message can name the cause. */
    explanation: google?.message,
    retryAfterMs: retryAfter(headers),
    /** The provider's own message can quote the key or the chat, so only its code and parameter are shown. */
    labels: [code ?? errorCode ?? type, param ?? /^400 ([\w.]+):/.exec(message)?.[1]].filter(
      (label) => label && /^[\w.]{1,60}$/.test(label),
    ),
    objectsTo: (subject: RegExp) => (status === 400 || status === 422) && subject.test(words),
  };
}

function retryAfter(headers: Headers | undefined): number | undefined {
  const value = headers?.get("retry-after");
  if (!value) return undefined;
  const ms = Number.isNaN(Number(value)) ? Date.parse(value) - Date.now() : Number(value) * 1000;
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}

const ECHO_LENGTH = 20;
const MAX_EXPLANATION_LENGTH = 200;

/** The provider's words as a sentence to add, unless they repeat any run of what is `confidential`. */
function quoted(explanation: string | undefined, confidential: string[]): string {
  if (!explanation) return "";
  const words = clip(explanation.replaceAll(/\s+/g, " ").trim(), MAX_EXPLANATION_LENGTH);
  const runs = Array.from({ length: words.length - ECHO_LENGTH + 1 }, (_, at) =>
    words.slice(at, at + ECHO_LENGTH),
  );
  const echoes = (text: string) => words.includes(text) || runs.some((run) => text.includes(run));
  return confidential.filter(Boolean).some(echoes) ? "" : ` It said: “${words}”`;
}

/** Turns whatever an SDK threw into a cause and a remedy, which repeat nothing `confidential`. */
export function classify(error: unknown, model: Model, confidential: string[]): ModelFailure {
  const { id, provider } = model;
  const { status, words, labels, retryAfterMs, explanation } = readFault(error);
  if (status === undefined) return brokenOff(model);

  const failure = (code: ModelFailure["code"], message: string, suggestion: string) =>
    new ModelFailure({
      code,
      message: message + quoted(explanation, confidential),
      suggestion,
      details: { status },
      retryAfterMs: passesWithTime(code) ? retryAfterMs : undefined,
    });
  const reason = [`HTTP ${status}`, ...labels].join(", ");

  const limit = OVER_LIMIT.exec(words)?.[1]?.replaceAll(",", "");
  if (Number(limit) > 0) return overAccountLimit(id, Number(limit));
  if (status === 402 || SPENT.test(words)) {
    return failure(
      "MODEL_CREDIT_SPENT",
      `The account for ${id} is out of credit or over its spending limit.`,
      "Add credit or raise the limit with the provider.",
    );
  }
  if (status === 429) {
    return failure(
      "MODEL_RATE_LIMITED",
      `The provider is limiting requests to ${id}.`,
      "Try again later, and set GUILDBRIEF_MODEL_REQUESTS_PER_MINUTE and GUILDBRIEF_MODEL_TOKENS_PER_MINUTE to the account's limits.",
    );
  }
  if (status === 413 || TOO_LONG.test(words)) return tooLong(id);
  if (status < 500 && MODERATED.test(words)) return refused(id);
  if (status === 401 || status === 403 || BAD_KEY.test(words)) {
    return failure(
      "MODEL_AUTH_FAILED",
      `The provider did not accept the key for ${id}.`,
      `Check ${keyVariable(provider)}.`,
    );
  }
  if (status === 404 && /data policy/i.test(words)) {
    return failure(
      "MODEL_REJECTED",
      `No host of ${id} meets the data policy, which allows only those that collect no data.`,
      "Choose another model (free ones seldom qualify), or check the account's privacy settings at OpenRouter.",
    );
  }
  if (status === 404 && !/handle the requested parameters/.test(words)) {
    return failure(
      "MODEL_NOT_FOUND",
      `The provider does not serve ${id}.`,
      `Check the model's name and ${urlVariable(provider)}.`,
    );
  }
  if (status >= 500 || status === 408 || status === 409) {
    return failure("MODEL_UNAVAILABLE", `${id} is unavailable (${reason}).`, "Try again later.");
  }
  return failure(
    "MODEL_REJECTED",
    `The provider rejected the request to ${id} (${reason}).`,
    "Check that the model supports the prompt's settings, and try a lower GUILDBRIEF_MAX_OUTPUT_TOKENS.",
  );
}

function transportFault({ provider }: Model, message: string, mayBeBilled: boolean): ModelFailure {
  const suggestion = `Check the network and ${urlVariable(provider)}, then try again.`;
  return new ModelFailure({ kind: "transport", code: "MODEL_UNAVAILABLE", message, suggestion, mayBeBilled });
}

export const unreachable = (model: Model) =>
  transportFault(model, `${model.id} could not be reached.`, false);

const brokenOff = (model: Model) =>
  transportFault(model, `The answer from ${model.id} broke off or could not be read.`, true);

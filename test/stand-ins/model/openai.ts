import type { ChatCompletion, ChatCompletionChunk } from "openai/resources/chat/completions";
import { inPieces, isOpenObject, subschemas, textOf } from "./text.ts";
import type { Call, Completion, Dialect, ErrorFault, Flavor, Rejection } from "./types.ts";

/** `reasoner` stands for a deployment whose name doesn't tell what it is. */
const REASONING_MODELS = ["gpt-6-luna", "gpt-6.1-terra", "gpt-6.2-sol", "gpt-6.3-astra", "o3", "reasoner"];
const HOSTED_MODELS = [...REASONING_MODELS, "gpt-4o", "gpt-4o-mini", "gpt-4.1"];
const LOCAL_MODELS = ["llama3:latest", "gpt-oss:20b"];
const OWN_MODELS: Partial<Record<Flavor, string[]>> = {
  ollama: LOCAL_MODELS,
  "llama.cpp": LOCAL_MODELS,
  groq: ["llama-3.3-70b-versatile", "openai/gpt-oss-20b"],
  gemini: ["models/gemini-2.5-flash"],
  mistral: ["magistral-small", "mistral-small-latest"],
};

const error = (status: number, type: string, code: string | null, message: string, param?: string) => ({
  status,
  body: { error: { message, type, code, param: param ?? null } },
});
const invalid = (code: string | null, param: string, message: string) =>
  error(400, "invalid_request_error", code, message, param);
const event = (data: unknown) => `data: ${JSON.stringify(data)}\n\n`;

const FAULTS: Record<ErrorFault, Rejection> = {
  overloaded: error(503, "server_error", null, "The engine is currently overloaded"),
  "server-error": error(500, "server_error", null, "The server had an error"),
  "rate-limited": error(429, "requests", "rate_limit_exceeded", "Rate limit reached"),
  spent: error(429, "insufficient_quota", "credit_balance_exhausted", "You exceeded your current quota"),
  "too-long": invalid("context_length_exceeded", "messages", "Your input exceeds the context window"),
};

const FLAVORED_FAULTS: Partial<Record<Flavor, Partial<typeof FAULTS>>> = {
  "llama.cpp": {
    "too-long": error(
      500,
      "exceed_context_size_error",
      null,
      "the request exceeds the available context size",
    ),
  },
  openrouter: { spent: { status: 402, body: { error: { code: 402, message: "Insufficient credits" } } } },
};

const isLoose = (schema: any) =>
  isOpenObject(schema) || Object.keys(schema.properties ?? {}).some((key) => !schema.required?.includes(key));

function validateHosted({ body, model, schema }: Call): Rejection | undefined {
  if (REASONING_MODELS.includes(model)) {
    if ("max_tokens" in body) {
      return invalid("unsupported_parameter", "max_tokens", "Use 'max_completion_tokens' instead.");
    }
    if ((body.temperature ?? 1) !== 1) {
      return invalid("unsupported_value", "temperature", "Only the default (1) value is supported.");
    }
  }
  if (body.reasoning_effort && !REASONING_MODELS.includes(model)) {
    return invalid("unsupported_parameter", "reasoning_effort", "Not supported with this model.");
  }
  if (body.temperature < 0 || body.temperature > 2) return invalid(null, "temperature", "Out of range");
  if ("provider" in body) return invalid("unknown_parameter", "provider", "Unknown parameter");
  if (schema && !body.response_format.json_schema.name)
    return invalid(null, "response_format", "Missing name");
  if (body.response_format?.json_schema?.strict && subschemas(schema).some(isLoose)) {
    return invalid(
      null,
      "response_format",
      "Invalid schema: objects must be closed, with every key required",
    );
  }
  return undefined;
}

/** Gemini's errors are Google's, in a list. */
export const googleError = (code: number, status: string, message: string): Rejection => ({
  status: code,
  body: [{ error: { code, message, status } }],
});

/** One call is over a whole minute's tokens. Groq counts the cap on the answer too, and OpenAI the larger of the two. */
export function overTokenLimit(call: Call, flavor: Flavor, inputTokens: number, limit: number) {
  const { model, maxTokens = 0 } = call;
  const requested = flavor === "groq" ? inputTokens + maxTokens : Math.max(inputTokens, maxTokens);
  if (requested <= limit) return undefined;
  const [status, unit] = flavor === "groq" ? [413, "minute"] : [429, "min"];
  const message = `Request too large for ${model} in organization org-1 on tokens per ${unit} (TPM): Limit ${limit}, Requested ${requested}.`;
  return error(status, "tokens", "rate_limit_exceeded", message);
}

const OTHER_RULES: Partial<Record<Flavor, (call: Call) => Rejection | undefined>> = {
  openai: validateHosted,
  ollama: ({ body, model }) =>
    body.reasoning_effort && !model.startsWith("gpt-oss")
      ? error(400, "api_error", null, `"${model}" does not support thinking`)
      : undefined,
  // Mistral's errors have no `error` around them.
  mistral: ({ body }) => {
    const detail = [{ type: "extra_forbidden", loc: ["body", "reasoning_effort"] }];
    return body.reasoning_effort && { status: 422, body: { object: "error", message: { detail } } };
  },
  openrouter: ({ model }) => {
    const message = "No endpoints found matching your data policy (Free model training).";
    return model.endsWith(":free") ? { status: 404, body: { error: { code: 404, message } } } : undefined;
  },
};

const finishReason = ({ stop, finishReason }: Completion): any =>
  finishReason ?? (stop === "truncated" ? "length" : "stop");

const THINKING_PART = { type: "thinking", thinking: [{ type: "text", text: "No part of the answer." }] };
const contentOf = ({ model }: Call, text: string): any =>
  model.startsWith("magistral") ? [THINKING_PART, { type: "text", text }] : text;

const usage = (
  { model }: Call,
  { inputTokens, outputTokens, reasoningTokens, cachedTokens }: Completion,
) => ({
  prompt_tokens: inputTokens,
  completion_tokens: outputTokens - (model.startsWith("gemini") ? reasoningTokens : 0),
  total_tokens: inputTokens + outputTokens,
  prompt_tokens_details: { cached_tokens: cachedTokens },
});

function answer(call: Call, completion: Completion): ChatCompletion {
  const said =
    completion.stop === "refusal"
      ? { content: null, refusal: completion.text || "I can't help with that." }
      : { content: contentOf(call, completion.text), refusal: null };
  return {
    id: "chatcmpl-1",
    object: "chat.completion",
    created: 0,
    model: call.model,
    choices: [
      {
        index: 0,
        logprobs: null,
        finish_reason: finishReason(completion),
        message: { role: "assistant", ...said },
      },
    ],
    usage: usage(call, completion),
  };
}

function chunks(call: Call, completion: Completion): ChatCompletionChunk[] {
  const base = { id: "chatcmpl-1", object: "chat.completion.chunk", created: 0, model: call.model } as const;
  const deltas =
    completion.stop === "refusal"
      ? [{ refusal: "I can't help with that." }]
      : inPieces(completion.text).map((piece) => ({ content: contentOf(call, piece) }));
  return [
    ...deltas.map((delta) => ({ ...base, choices: [{ index: 0, delta, finish_reason: null }] })),
    { ...base, choices: [{ index: 0, delta: {}, finish_reason: finishReason(completion) }] },
    ...(call.body.stream_options?.include_usage
      ? [{ ...base, choices: [], usage: usage(call, completion) }]
      : []),
  ];
}

export function openaiDialect(apiKey: string, flavor: Flavor): Dialect {
  const isLocal = flavor === "ollama" || flavor === "llama.cpp";
  const models = OWN_MODELS[flavor] ?? HOSTED_MODELS;
  const said = (body: any, roles: string[]) =>
    (body.messages ?? [])
      .filter((turn: any) => roles.includes(turn.role))
      .map((turn: any) => textOf(turn.content))
      .join("\n");

  return {
    read: (body) => ({
      api: "openai",
      model: body.model,
      system: said(body, ["system", "developer"]),
      user: said(body, ["user"]),
      maxTokens: flavor === "ollama" ? body.max_tokens : (body.max_completion_tokens ?? body.max_tokens),
      temperature: body.temperature,
      stream: body.stream === true,
      schema: body.response_format?.json_schema?.schema,
    }),
    authorize: ({ authorization = "" }) =>
      isLocal || authorization === `Bearer ${apiKey}`
        ? undefined
        : flavor === "gemini"
          ? googleError(400, "INVALID_ARGUMENT", "API key not valid. Please pass a valid API key.")
          : error(401, "invalid_request_error", "invalid_api_key", `Incorrect API key: ${authorization}`),
    validate(call) {
      // llama.cpp answers to any name with the one model that it has loaded.
      const names = [call.model.replace(/:free$/, ""), `${call.model}:latest`, `models/${call.model}`];
      const isKnown = flavor === "llama.cpp" || models.some((id) => names.includes(id));
      if (!isKnown) return error(404, "invalid_request_error", "model_not_found", "The model does not exist");
      return OTHER_RULES[flavor]?.(call);
    },
    fault: (fault) => FLAVORED_FAULTS[flavor]?.[fault] ?? FAULTS[fault],
    answer,
    events: (call, completion) => [...chunks(call, completion).map(event), "data: [DONE]\n\n"],
    errorEvent: () => event({ error: { code: 502, message: "Provider returned error" } }),
    models: () => ({
      status: 200,
      body: { object: "list", data: models.map((id) => ({ id, object: "model" })) },
    }),
  };
}

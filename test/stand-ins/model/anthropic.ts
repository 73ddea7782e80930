import type { Message, RawMessageStreamEvent } from "@anthropic-ai/sdk/resources/messages";
import { countTokens, inPieces, isOpenObject, subschemas, textOf } from "./text.ts";
import type { Call, Completion, Dialect, ErrorFault, Rejection } from "./types.ts";

const MODELS = /^claude-(haiku|sonnet|opus|fable)-\d/;
const CONSTRAINTS = ["minimum", "maximum", "multipleOf", "minLength", "maxLength", "maxItems"];
const STOP_REASONS = { complete: "end_turn", truncated: "max_tokens", refusal: "refusal" } as const;

const error = (status: number, type: string, message: string, details?: object): Rejection => ({
  status,
  body: { type: "error", error: { type, message, details } },
});
const invalid = (message: string) => error(400, "invalid_request_error", message);
const event = (data: any) => `event: ${data.type}\ndata: ${JSON.stringify(data)}\n\n`;

const FAULTS: Record<ErrorFault, Rejection> = {
  overloaded: error(529, "overloaded_error", "Overloaded"),
  "server-error": error(500, "api_error", "Internal server error"),
  "rate-limited": error(429, "rate_limit_error", "This request would exceed your rate limit"),
  spent: error(429, "rate_limit_error", "Spend limit reached", {
    error_code: "enforced_spend_limit_reached",
  }),
  "too-long": invalid("prompt is too long"),
};

function validate({ body, headers, model, schema, system, user }: Call): Rejection | undefined {
  if (!headers["anthropic-version"]) return invalid("anthropic-version: header is required");
  if (!MODELS.test(model)) return error(404, "not_found_error", `model: ${model}`);
  if (!Number.isInteger(body.max_tokens) || body.max_tokens < 1) return invalid("max_tokens: Field required");
  if ("temperature" in body) return invalid("temperature: Extra inputs are not permitted");
  if (body.messages?.at(-1)?.role !== "user") return invalid("messages: must end with a user message");
  if (!user.trim()) return invalid("messages: text content blocks must contain non-whitespace text");
  if (!(system + user).isWellFormed()) return invalid("The request body is not valid JSON: no low surrogate");
  if (["any", "tool"].includes(body.tool_choice?.type)) return invalid("tool_choice: may not be forced");
  if (body.thinking?.type === "disabled") return invalid("thinking: may not be disabled");
  if (body.output_config?.effort && model.startsWith("claude-haiku-4"))
    return invalid("This model does not support the effort parameter.");
  if (subschemas(schema).some((part) => isOpenObject(part) || CONSTRAINTS.some((key) => key in part))) {
    return invalid(
      "output_config.format.schema: objects must be closed, with no length or range constraints",
    );
  }
  return undefined;
}

/** A marked system prompt is written to the cache, and read from then on. A short one is skipped in silence. */
function useCache(cache: Set<string>, { body, system }: Call, { cachedTokens }: Completion) {
  const tokens = countTokens(system);
  if (!body.system?.at(-1)?.cache_control || tokens < 1024) return { read: cachedTokens, written: 0 };
  if (cache.has(system)) return { read: tokens, written: 0 };
  cache.add(system);
  return { read: 0, written: tokens };
}

function message(cache: Set<string>, call: Call, completion: Completion): Message {
  const { text, stop, inputTokens, outputTokens } = completion;
  const { read, written } = useCache(cache, call, completion);
  return {
    id: "msg_1",
    type: "message",
    role: "assistant",
    model: call.model,
    container: null,
    diagnostics: null,
    content: [
      { type: "thinking", thinking: "Reasoning that is no part of the answer.", signature: "signature" },
      ...(text ? [{ type: "text" as const, text, citations: null }] : []),
    ],
    stop_reason: STOP_REASONS[stop],
    stop_details: null,
    stop_sequence: null,
    usage: {
      input_tokens: inputTokens - read - written,
      cache_read_input_tokens: read,
      cache_creation_input_tokens: written,
      cache_creation: null,
      output_tokens: outputTokens,
      output_tokens_details: null,
      inference_geo: null,
      server_tool_use: null,
      service_tier: "standard",
      speed: null,
    },
  };
}

function events(whole: Message, completion: Completion): RawMessageStreamEvent[] {
  const { stop_reason, usage } = whole;
  return [
    {
      type: "message_start",
      message: { ...whole, content: [], stop_reason: null, usage: { ...usage, output_tokens: 1 } },
    },
    {
      type: "content_block_start",
      index: 0,
      content_block: { type: "thinking", thinking: "", signature: "" },
    },
    { type: "content_block_delta", index: 0, delta: { type: "thinking_delta", thinking: "Reasoning." } },
    { type: "content_block_stop", index: 0 },
    { type: "content_block_start", index: 1, content_block: { type: "text", text: "", citations: null } },
    ...inPieces(completion.text).map((text): RawMessageStreamEvent => ({
      type: "content_block_delta",
      index: 1,
      delta: { type: "text_delta", text },
    })),
    { type: "content_block_stop", index: 1 },
    {
      type: "message_delta",
      delta: { stop_reason, stop_details: null, stop_sequence: null, container: null },
      usage: {
        ...usage,
        input_tokens: null,
        cache_read_input_tokens: null,
        cache_creation_input_tokens: null,
      },
    },
    { type: "message_stop" },
  ];
}

export function anthropicDialect(apiKey: string): Dialect {
  const cache = new Set<string>();
  return {
    read: (body) => ({
      api: "anthropic",
      model: body.model,
      system: textOf(body.system),
      user: (body.messages ?? []).map((turn: any) => textOf(turn.content)).join("\n"),
      maxTokens: body.max_tokens,
      temperature: body.temperature,
      stream: body.stream === true,
      schema: body.output_config?.format?.schema,
    }),
    authorize: (headers) =>
      headers.authorization === `Bearer ${apiKey}` || headers["x-api-key"] === apiKey
        ? undefined
        : error(401, "authentication_error", "invalid credentials"),
    validate,
    fault: (fault) => FAULTS[fault],
    answer: (call, completion) => message(cache, call, completion),
    events: (call, completion) => events(message(cache, call, completion), completion).map(event),
    errorEvent: () => event(FAULTS.overloaded.body),
    models: (name = "") =>
      MODELS.test(name)
        ? { status: 200, body: { type: "model", id: name } }
        : error(404, "not_found_error", `model: ${name}`),
  };
}

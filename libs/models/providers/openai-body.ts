import { toStrictJsonSchema } from "openai/lib/transform";
import type { ChatCompletionCreateParamsNonStreaming } from "openai/resources/chat/completions";
import type { ModelRequest } from "../types.ts";
import { hasFreeKeys } from "./provider.ts";

/** Tells OpenRouter to skip hosts that store chat text, or that would ignore a parameter such as `max_tokens`. */
const OPENROUTER_ROUTING = { provider: { require_parameters: true, data_collection: "deny" } };

export const isReasoningModel = (name: string) => /^(o\d|gpt-[5-9])/.test(name);

/** Strict mode needs closed objects with every property required. Any other schema is sent as a guide. */
function jsonFormat(schema: Record<string, unknown>) {
  const guide = { name: "answer", schema, strict: false };
  try {
    return hasFreeKeys(schema)
      ? guide
      : { name: "answer", schema: { ...toStrictJsonSchema(schema) }, strict: true };
  } catch {
    return guide;
  }
}

export function chatBody(
  { model, system, user, schema }: ModelRequest,
  { baseUrl, reasons }: { baseUrl: string; reasons: boolean },
): ChatCompletionCreateParamsNonStreaming {
  // Reasoning models reject `max_tokens`, and it is the only cap that Ollama reads.
  const parameters = reasons
    ? { max_completion_tokens: model.maxOutputTokens }
    : { max_tokens: model.maxOutputTokens, temperature: model.temperature, top_p: model.topP };
  return {
    model: model.name,
    messages: [
      ...(system ? [{ role: "system", content: system } as const] : []),
      { role: "user", content: user },
    ],
    ...parameters,
    reasoning_effort: model.reasoningEffort,
    ...(schema && { response_format: { type: "json_schema", json_schema: jsonFormat(schema) } }),
    ...(/^https:\/\/(\w+\.)?openrouter\.ai\//.test(baseUrl) && OPENROUTER_ROUTING),
  };
}

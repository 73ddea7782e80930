import { toStrictJsonSchema } from "openai/lib/transform";
import type { ChatCompletionCreateParamsNonStreaming } from "openai/resources/chat/completions";
import type { ModelRequest } from "../types.ts";
import { hasFreeKeys } from "./provider.ts";

/** Tells OpenRouter to skip hosts that store chat text, or that would ignore a parameter such as `max_tokens`. */
const OPENROUTER_ROUTING = { provider: { require_parameters: true, data_collection: "deny" } };

/** From GPT-5.6 on, every long prompt is cached whole, for a quarter more, unless the call says what to cache. */
const CHARGES_FOR_CACHING = /^gpt-(5\.[6-9]|[6-9])/;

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
  { baseUrl, reasons, cachesSystem }: { baseUrl: string; reasons: boolean; cachesSystem?: boolean },
): ChatCompletionCreateParamsNonStreaming {
  // Reasoning models reject `max_tokens`, and it is the only cap that Ollama reads.
  const parameters = reasons
    ? { max_completion_tokens: model.maxOutputTokens }
    : { max_tokens: model.maxOutputTokens, temperature: model.temperature, top_p: model.topP };
  // Other servers may refuse the fields that say what to cache.
  const choosesCache =
    CHARGES_FOR_CACHING.test(model.name) && /^https:\/\/(\w+\.)?api\.openai\.com\//.test(baseUrl);
  const cached = { type: "text", text: system, prompt_cache_breakpoint: { mode: "explicit" } } as const;
  const content = choosesCache && cachesSystem ? [cached] : system;
  return {
    model: model.name,
    messages: [...(system ? [{ role: "system", content } as const] : []), { role: "user", content: user }],
    ...parameters,
    ...(choosesCache && { prompt_cache_options: { mode: "explicit" } }),
    reasoning_effort: model.reasoningEffort,
    ...(schema && { response_format: { type: "json_schema", json_schema: jsonFormat(schema) } }),
    ...(/^https:\/\/(\w+\.)?openrouter\.ai\//.test(baseUrl) && OPENROUTER_ROUTING),
  };
}

import Anthropic from "@anthropic-ai/sdk";
import { transformJSONSchema } from "@anthropic-ai/sdk/lib/transform-json-schema";
import { z } from "zod";
import type { ModelRequest } from "../types.ts";
import { readFault } from "./faults.ts";
import {
  type Completion,
  type Connection,
  hasFreeKeys,
  type Provider,
  SDK_OPTIONS,
  type SendOptions,
  withSchemaInPrompt,
} from "./provider.ts";

const count = z.int().nonnegative();

const message = z.object({
  content: z.array(z.object({ type: z.string(), text: z.string().optional() })),
  stop_reason: z.string(),
  usage: z.object({
    input_tokens: count,
    output_tokens: count,
    cache_read_input_tokens: count.nullish(),
    cache_creation_input_tokens: count.nullish(),
  }),
});

const STOPS: Record<string, Completion["stop"]> = {
  end_turn: "complete",
  stop_sequence: "complete",
  max_tokens: "truncated",
  model_context_window_exceeded: "truncated",
  refusal: "refused",
};

function readMessage(body: unknown): Completion {
  const { content, stop_reason, usage } = message.parse(body);
  const cacheReadTokens = usage.cache_read_input_tokens ?? 0;
  const cacheWriteTokens = usage.cache_creation_input_tokens ?? 0;
  return {
    // Thinking blocks may come before the text.
    text: content.map((block) => (block.type === "text" ? block.text : "")).join(""),
    stop: STOPS[stop_reason] ?? "interrupted",
    usage: {
      // `input_tokens` leaves out the cached ones.
      inputTokens: usage.input_tokens + cacheReadTokens + cacheWriteTokens,
      outputTokens: usage.output_tokens,
      cacheReadTokens,
      cacheWriteTokens,
    },
  };
}

/** The schema with closed objects and no length or range constraints, if it can be put that way. */
function enforceable(schema: Record<string, unknown>): Record<string, unknown> | undefined {
  try {
    return hasFreeKeys(schema) ? undefined : transformJSONSchema(schema);
  } catch {
    return undefined;
  }
}

export function connect({ apiKey, baseUrl }: Connection): Provider {
  const client = new Anthropic({ ...SDK_OPTIONS, apiKey, baseURL: baseUrl, openTelemetry: false });

  async function call({ model, system, user, schema }: ModelRequest, options: SendOptions) {
    const { signal, onText, cachesSystem } = options;
    // Claude can't be told not to think.
    const effort =
      model.reasoningEffort === "none" || model.reasoningEffort === "minimal" ? "low" : model.reasoningEffort;
    const body: Anthropic.MessageCreateParamsNonStreaming = {
      model: model.name,
      max_tokens: model.maxOutputTokens,
      messages: [{ role: "user", content: user }],
      ...(system && {
        system: cachesSystem
          ? [{ type: "text", text: system, cache_control: { type: "ephemeral" } }]
          : system,
      }),
      ...((schema ?? effort) && {
        output_config: { effort, format: schema && { type: "json_schema", schema } },
      }),
    };
    if (!onText) return readMessage(await client.messages.create(body, { signal }));

    const stream = client.messages.stream(body, { signal }).on("text", (text) => onText(text));
    return readMessage(await stream.finalMessage());
  }

  return {
    async send(request, options) {
      if (!request.schema) return call(request, options);
      const schema = enforceable(request.schema);
      if (!schema) return call(withSchemaInPrompt(request), options);
      try {
        return await call({ ...request, schema }, options);
      } catch (error) {
        if (!readFault(error).objectsTo(/schema|output_config(?!\.effort)/)) throw error;
        return call(withSchemaInPrompt(request), options);
      }
    },
    neverAnswered: (error) => error instanceof Anthropic.APIConnectionError,
    async offers(model, signal) {
      return Boolean((await client.models.retrieve(model.name, {}, { signal })).id);
    },
  };
}

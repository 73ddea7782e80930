import OpenAI from "openai";
import { readFault } from "./faults.ts";
import { readCompletion, readStream } from "./openai-answer.ts";
import { chatBody, isReasoningModel } from "./openai-body.ts";
import { type Connection, type Provider, SDK_OPTIONS, withSchemaInPrompt } from "./provider.ts";

/** Chat Completions, as OpenAI, OpenRouter, Ollama, llama.cpp and vLLM serve it. */
export function connect({ apiKey, baseUrl }: Connection): Provider {
  const client = new OpenAI({
    ...SDK_OPTIONS,
    baseURL: baseUrl,
    // The SDK insists on a key even for a server that takes none.
    apiKey: apiKey ?? "none",
    adminAPIKey: null,
    defaultHeaders: apiKey ? {} : { Authorization: null },
  });
  // Reasoning models under other names, found out when they rejected an ordinary model's parameters.
  const foundToReason = new Set<string>();

  const send: Provider["send"] = async (request, options) => {
    const { name } = request.model;
    const { signal, onText } = options;
    const reasons = isReasoningModel(name) || foundToReason.has(name);
    const body = chatBody(request, { baseUrl, reasons });
    try {
      if (!onText) return readCompletion(await client.chat.completions.create(body, { signal }));
      const streaming = { ...body, stream: true, stream_options: { include_usage: true } } as const;
      return await readStream(await client.chat.completions.create(streaming, { signal }), onText);
    } catch (error) {
      const fault = readFault(error);
      if (request.schema && fault.objectsTo(/response_format|schema/)) {
        return send(withSchemaInPrompt(request), options);
      }
      if (reasons || !fault.objectsTo(/unsupported_(parameter|value)/)) throw error;
      foundToReason.add(name);
      return send(request, options);
    }
  };

  return {
    send,
    neverAnswered: (error) => error instanceof OpenAI.APIConnectionError,
    async offers({ name }, signal) {
      // Not every compatible server can look up one model, but all can list them.
      const { data } = await client.models.list({ signal });
      return data.some(({ id }) => id === name || id === `${name}:latest`);
    },
  };
}

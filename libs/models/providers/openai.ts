import OpenAI from "openai";
import { isRecord } from "../../base/text/index.ts";
import { PROVIDERS } from "../../base/model-providers.ts";
import { readFault } from "./faults.ts";
import { readCompletion, readStream } from "./openai-answer.ts";
import { chatBody, isReasoningModel } from "./openai-body.ts";
import { type Connection, type Provider, SDK_OPTIONS, withSchemaInPrompt } from "./provider.ts";

/** The SDK reads only `{ error }`. Gemini wraps that in a list, and Mistral and vLLM send the error bare. */
class Client extends OpenAI {
  protected override makeStatusError(
    status: number,
    body: object,
    text: string | undefined,
    headers: Headers,
  ) {
    const [first]: unknown[] = [body].flat();
    return super.makeStatusError(
      status,
      isRecord(first) && first.error ? first : { error: first },
      text,
      headers,
    );
  }
}

/** Chat Completions, as OpenAI and the many compatible servers serve it. */
export function connect({ apiKey, baseUrl }: Connection): Provider {
  const client = new Client({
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
    const { signal, onText, cachesSystem } = options;
    const reasons = isReasoningModel(name) || foundToReason.has(name);
    const body = chatBody(request, { baseUrl, reasons, cachesSystem });
    try {
      if (!onText) return readCompletion(await client.chat.completions.create(body, { signal }));
      const streaming = { ...body, stream: true, stream_options: { include_usage: true } } as const;
      return await readStream(await client.chat.completions.create(streaming, { signal }), onText);
    } catch (error) {
      const fault = readFault(error);
      if (request.schema && fault.objectsTo(/response_format|schema/)) {
        return send(withSchemaInPrompt(request), options);
      }
      if (reasons || fault.objectsTo(/reasoning_effort/) || !fault.objectsTo(/unsupported_(parameter|value)/))
        throw error;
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
      // OpenRouter lists its models for any key, and checks one here. Other servers have no such route.
      if (apiKey && baseUrl !== PROVIDERS.openai.baseUrl) {
        await client.get("/key", { signal }).catch((error: unknown) => {
          if (readFault(error).status === 401) throw error;
        });
      }
      return data.some(({ id }) => [name, `${name}:latest`, `models/${name}`].includes(id));
    },
  };
}

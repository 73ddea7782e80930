import { keyVariable, PROVIDERS } from "../../base/model-providers.ts";
import { invalidSetting, type ModelSettings } from "../../config/index.ts";
import type { CallOptions } from "../contract.ts";
import { timedOut } from "../failures.ts";
import type { Model, ModelRequest } from "../types.ts";
import { droppingRejectedEffort } from "./effort.ts";
import { classify, unreachable } from "./faults.ts";
import { cachingRepeatedPrompts } from "./prompt-cache.ts";
import type { Completion, Provider } from "./provider.ts";

export type { Completion };

/** Node's `fetch` waits five minutes for headers, and only a stream sends them before the answer is done. */
const HEADERS_TIMEOUT_MS = 300_000;
const CHECK_TIMEOUT_MS = 10_000;

/** Each SDK is loaded when it is first needed. */
const APIS = {
  anthropic: () => import("./anthropic.ts"),
  openai: () => import("./openai.ts"),
};

export type Providers = ReturnType<typeof createProviders>;

/** Makes one try at a call, with a timeout, and turns the SDK's errors into a `ModelFailure`. */
export function createProviders(settings: Pick<ModelSettings, "providers" | "timeoutMs">) {
  const loaded: Partial<Record<Model["provider"], Promise<Provider>>> = {};

  async function load({ id, provider }: Model): Promise<Provider> {
    const connection = settings.providers[provider];
    if (!connection) {
      throw invalidSetting(
        keyVariable(provider),
        "Set it, or choose another model.",
        `is not set, and ${id} needs it`,
      );
    }
    const { connect } = await APIS[PROVIDERS[provider].api]();
    const api = connect(connection);
    return { ...api, send: cachingRepeatedPrompts(droppingRejectedEffort(api.send)) };
  }

  async function timed<Value>(
    model: Model,
    { timeoutMs, signal, sent = "" }: { timeoutMs: number; signal?: AbortSignal | undefined; sent?: string },
    work: (provider: Provider, signal: AbortSignal) => Promise<Value>,
  ): Promise<Value> {
    const provider = await (loaded[model.provider] ??= load(model));
    signal?.throwIfAborted();

    const call = new AbortController();
    const abort = () => call.abort();
    const timer = setTimeout(abort, timeoutMs);
    signal?.addEventListener("abort", abort);
    try {
      return await work(provider, call.signal);
    } catch (error) {
      signal?.throwIfAborted();
      if (call.signal.aborted) throw timedOut(model.id, timeoutMs);
      if (provider.neverAnswered(error)) throw unreachable(model);
      throw classify(error, model, [sent, settings.providers[model.provider]?.apiKey ?? ""]);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
  }

  return {
    send(request: ModelRequest, options: Pick<CallOptions, "signal" | "onText">): Promise<Completion> {
      const { timeoutMs } = settings;
      const onText = options.onText ?? (timeoutMs > HEADERS_TIMEOUT_MS ? () => {} : undefined);
      return timed(
        request.model,
        { timeoutMs, signal: options.signal, sent: request.user },
        (provider, signal) => provider.send(sendable(request), { signal, onText }),
      );
    },
    offers: (model: Model) =>
      timed(model, { timeoutMs: CHECK_TIMEOUT_MS }, (provider, signal) => provider.offers(model, signal)),
  };
}

/** Providers reject half a surrogate pair, and a blank user message. */
function sendable(request: ModelRequest): ModelRequest {
  const system = request.system.toWellFormed();
  const user = request.user.toWellFormed();
  return user.trim() ? { ...request, system, user } : { ...request, system: "", user: system };
}

import { LRUCache } from "lru-cache";
import pLimit, { type LimitFunction } from "p-limit";
import { isModelFailure } from "./failures.ts";
import { estimateInput, FRAMING_TOKENS } from "./tokens.ts";
import type { Model, ModelRequest } from "./types.ts";
import { unlessAborted } from "./waiting.ts";

/** An account's limit can be raised, so it is asked again after this long. */
const REMEMBER_MS = 3_600_000;

/** A quarter of a window is the most that an answer may take, as it is of a context. */
const SHARES = 4;

/** Keeps this process's calls to what a provider can take: so many at once, and none over a limit that it stated. */
export function createCapacity() {
  const tokenLimits = new LRUCache<string, number>({ max: 100, ttl: REMEMBER_MS });
  const queues = new Map<string, LimitFunction>();

  function fitted(model: Model): Model {
    const limit = tokenLimits.get(model.id);
    if (limit === undefined) return model;
    // Groq and OpenAI count the longest allowed answer against the limit, before they write any of it.
    const maxOutputTokens = Math.min(model.maxOutputTokens, Math.ceil(limit / SHARES));
    const maxInputTokens = Math.min(model.maxInputTokens, limit - maxOutputTokens - FRAMING_TOKENS);
    return { ...model, maxOutputTokens, maxInputTokens };
  }

  function inQueue<Value>(
    key: string,
    concurrency: number,
    signal: AbortSignal | undefined,
    work: () => Promise<Value>,
  ) {
    const queue = queues.get(key) ?? pLimit(concurrency);
    queues.set(key, queue);
    let working: Promise<Value> | undefined;
    const turn = queue(() => {
      signal?.throwIfAborted();
      return (working = work());
    });
    // A call that has begun ends by itself, and settles its budget first.
    return unlessAborted(turn, signal).catch((error: unknown) => working ?? Promise.reject(error));
  }

  function inTurn<Value>(request: ModelRequest, signal: AbortSignal | undefined, work: () => Promise<Value>) {
    const { id, provider, concurrency, maxOutputTokens } = request.model;
    const queued = concurrency ? () => inQueue(provider, concurrency, signal, work) : work;
    // Calls that each take much of a minute's tokens would use up their retries on one another.
    const limit = tokenLimits.get(id);
    const isLarge = limit !== undefined && estimateInput(request) + maxOutputTokens > limit / SHARES;
    return isLarge ? inQueue(id, 1, signal, queued) : queued();
  }

  /** Makes the call in its turn. If the provider refuses it for a limit that is new, makes it again within that. */
  return async function withinCapacity<Value>(
    asked: ModelRequest,
    signal: AbortSignal | undefined,
    call: (request: ModelRequest) => Promise<Value>,
  ): Promise<Value> {
    const { id } = asked.model;
    const known = tokenLimits.get(id) ?? Infinity;
    const request = { ...asked, model: fitted(asked.model) };
    try {
      return await inTurn(request, signal, () => call(request));
    } catch (error) {
      const stated = isModelFailure(error) ? error.details.tokens_per_minute : undefined;
      if (typeof stated !== "number" || stated >= known) throw error;
      tokenLimits.set(id, stated);
      return withinCapacity(asked, signal, call);
    }
  };
}

import type { Locks } from "../cluster/index.ts";
import { cacheKeyOf } from "./answer-cache.ts";
import type { CallOptions } from "./contract.ts";
import type { PaidAnswer } from "./paid-call.ts";
import { withoutReasoning } from "./reasoning.ts";
import type { Answer, ModelRequest } from "./types.ts";
import { unlessAborted } from "./waiting.ts";

interface Flight {
  answer: Promise<Answer>;
  signal: AbortSignal | undefined;
}

/**
 * Pays for each answer once. In one process, identical requests await the same promise. Across the cluster they
 * take turns at a lock, and all but the first find the answer in the cache.
 */
export function createSharing(locks: Locks | undefined, lockWaitMs: number) {
  const flights = new Map<string, Flight>();

  /** Paying twice is better than not answering, so the work is done even without the lock. */
  async function inTurn(key: string, { cache, log, signal }: CallOptions, work: () => Promise<Answer>) {
    if (!locks || !cache) return work();
    let answer: Promise<Answer> | undefined;
    const turn = locks
      .withLock(`answer:${key}`, { waitMs: lockWaitMs }, () => (answer = work()))
      .catch((err: unknown) => {
        if (!answer) log?.warn({ err }, "Identical model calls could not be coordinated");
      });
    await unlessAborted(turn, signal);
    return answer ?? work();
  }

  return async function share(request: ModelRequest, options: CallOptions, pay: () => Promise<PaidAnswer>) {
    const { signal, onText } = options;
    const fingerprint = cacheKeyOf(request);
    const key = `${options.guildId ?? ""}:${fingerprint}`;
    const identity = { model: request.model.id, fingerprint };

    const reuse = ({ text, stop, usage }: Omit<PaidAnswer, "cost">): Answer => {
      onText?.(text);
      return { ...identity, text, stop, usage, cost: 0, cached: true };
    };

    for (let flight = flights.get(key); flight; flight = flights.get(key)) {
      try {
        return reuse(await unlessAborted(flight.answer, signal));
      } catch (error) {
        // If the caller that started the shared call aborted it, this one tries again.
        if (signal?.aborted || !flight.signal?.aborted) throw error;
      }
    }

    const answer = inTurn(key, options, async () => {
      signal?.throwIfAborted();
      const stored = await read(request, fingerprint, options);
      if (stored) return reuse({ ...stored, stop: "complete" });
      const paid = await pay();
      await keep(fingerprint, paid, options);
      return { ...identity, ...paid, cached: false };
    }).finally(() => flights.delete(key));
    flights.set(key, { answer, signal });
    return answer;
  };
}

async function read(request: ModelRequest, fingerprint: string, { cache, accept, log }: CallOptions) {
  const stored = await cache?.get(fingerprint).catch((err: unknown) => {
    log?.warn({ err }, "The answer cache could not be read");
  });
  log?.debug({ fingerprint, hit: Boolean(stored) }, "Looked for a cached answer");
  if (!stored) return undefined;
  // Earlier releases cached answers with their reasoning.
  const text = withoutReasoning(stored.text, request);
  return text && accept?.(text) !== false ? { ...stored, text } : undefined;
}

async function keep(
  fingerprint: string,
  { text, stop, usage }: PaidAnswer,
  { cache, accept, log }: CallOptions,
) {
  if (stop !== "complete" || accept?.(text) === false) return;
  await cache?.set(fingerprint, { version: 1, text, usage }).catch((err: unknown) => {
    log?.warn({ err }, "An answer could not be cached");
  });
}

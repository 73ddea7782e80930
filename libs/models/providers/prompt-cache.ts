import { createHash } from "node:crypto";
import { estimateTokens } from "../tokens.ts";
import type { ModelRequest } from "../types.ts";
import type { Provider } from "./provider.ts";

/** Providers cache nothing under 1,024 tokens, and the estimate runs high. */
const MIN_TOKENS = 1300;
/** How long Anthropic keeps a prompt after its last use. OpenAI keeps one for longer. */
const KEPT_MS = 5 * 60_000;

/** The part of a call's input that may be written to the provider's cache. */
export function cacheableTokens({ system }: ModelRequest): number {
  const tokens = estimateTokens(system);
  return tokens >= MIN_TOKENS ? tokens : 0;
}

/**
 * Writing to a provider's cache costs a quarter more than plain input, and reading from it nine tenths less. So a
 * system prompt is cached once it has shown that it repeats, and the user message, which seldom does, never is.
 */
export function cachingRepeatedPrompts(send: Provider["send"], now = Date.now): Provider["send"] {
  /** The oldest first. */
  const answeredAt = new Map<string, number>();

  return async (request, options) => {
    if (cacheableTokens(request) === 0) return send(request, options);
    for (const [key, time] of answeredAt) {
      if (now() - time < KEPT_MS) break;
      answeredAt.delete(key);
    }
    const key = createHash("sha256").update(`${request.model.name}\n${request.system}`).digest("base64");
    const completion = await send(request, { ...options, cachesSystem: answeredAt.has(key) });
    // Only now, since calls that run side by side would each pay to write it, and none could read it.
    answeredAt.delete(key);
    answeredAt.set(key, now());
    return completion;
  };
}

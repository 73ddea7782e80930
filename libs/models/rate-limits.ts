import type { Cluster, Limiter, LimiterOptions } from "../cluster/index.ts";
import type { ModelSettings } from "../config/index.ts";
import type { Logger } from "../telemetry/index.ts";
import { ModelFailure } from "./failures.ts";
import { pause } from "./waiting.ts";

/** Well inside the 15 minutes for which Discord takes a reply. */
const MAX_WAIT_MS = 180_000;

/** Keeps waiters from all returning in the same instant. */
const JITTER_MS = 250;

type Counter = Pick<Limiter, "take" | "adjust">;

interface Options {
  settings: Pick<ModelSettings, "requestsPerMinute" | "tokensPerMinute">;
  cluster: Pick<Cluster, "limiter"> | undefined;
  windowSeconds: number;
  log: Logger | undefined;
}

export type RateLimits = ReturnType<typeof createRateLimits>;

/** Requests and tokens a minute for each provider, across the cluster if there is one. */
export function createRateLimits({ settings, cluster, windowSeconds, log }: Options) {
  const counter = (name: string, points: number): Counter =>
    cluster
      ? cluster.limiter({ name, points, windowSeconds })
      : processCounter({ name, points, windowSeconds });
  const requests = counter("model-requests", settings.requestsPerMinute);
  const tokens = counter("model-tokens", settings.tokensPerMinute);

  // The provider still enforces its own limits, so losing ours is no reason to fail a call.
  const carryOn = (err: unknown): undefined => {
    log?.warn({ err }, "The model rate limit could not be applied");
  };

  /** Takes from both counters or neither, and returns the time to wait if neither. */
  async function tryBoth(provider: string, points: number): Promise<number | undefined> {
    const [request, token] = await Promise.all([requests.take(provider), tokens.take(provider, points)]);
    if (request.ok && token.ok) return undefined;
    if (request.ok) await requests.adjust(provider, -1);
    if (token.ok) await tokens.adjust(provider, -points);
    return Math.max(request.ok ? 0 : request.retryAfterMs, token.ok ? 0 : token.retryAfterMs);
  }

  return {
    async wait(provider: string, inputTokens: number, signal: AbortSignal | undefined): Promise<void> {
      const deadline = Date.now() + MAX_WAIT_MS;
      for (;;) {
        const waitMs = await tryBoth(provider, inputTokens).catch(carryOn);
        if (waitMs === undefined) return;
        if (Date.now() + waitMs > deadline) throw stillLimited(waitMs);
        await pause(waitMs + Math.random() * JITTER_MS, signal);
      }
    },

    /** Counts tokens used beyond the input estimate. That runs high, so there are seldom any. */
    async addOverrun(provider: string, overrun: number): Promise<void> {
      if (overrun > 0) await tokens.adjust(provider, overrun).catch(carryOn);
    },
  };
}

function processCounter({ points: limit, windowSeconds }: LimiterOptions): Counter {
  const windows = new Map<string, { endsAt: number; used: number }>();

  function currentWindow(key: string) {
    let window = windows.get(key);
    if (!window || window.endsAt <= Date.now()) {
      window = { endsAt: Date.now() + windowSeconds * 1000, used: 0 };
      windows.set(key, window);
    }
    return window;
  }

  return {
    async take(key, points = 1) {
      const window = currentWindow(key);
      if (window.used + points > limit) return { ok: false, retryAfterMs: window.endsAt - Date.now() };
      window.used += points;
      return { ok: true, used: window.used };
    },
    async adjust(key, points) {
      currentWindow(key).used += points;
    },
  };
}

const stillLimited = (retryAfterMs: number) =>
  new ModelFailure({
    code: "MODEL_RATE_LIMITED",
    message: "Too many requests are waiting for the model.",
    suggestion:
      "Try again later, or raise GUILDBRIEF_MODEL_REQUESTS_PER_MINUTE or GUILDBRIEF_MODEL_TOKENS_PER_MINUTE.",
    retryAfterMs,
  });

import type { Backend } from "./backend.ts";
import type { Limiter, LimiterOptions } from "./contract.ts";

export function createLimiter(
  backend: Backend,
  { name, points: limit, windowSeconds }: LimiterOptions,
): Limiter {
  const counter = backend.createCounter({
    keyPrefix: `guildbrief:limit:${name}`,
    points: limit,
    duration: windowSeconds,
  });

  async function adjust(key: string, points: number): Promise<void> {
    if (points === 0) return;
    const { consumedPoints } = await counter.penalty(key, points);
    // Points given back after their window closed must not become credit in the next.
    if (consumedPoints < 0) await counter.penalty(key, Math.min(-consumedPoints, Math.abs(points)));
  }

  return {
    async take(key, points = 1) {
      // `penalty` is the library's plain addition; `consume` reports a refusal by rejecting.
      const { consumedPoints, msBeforeNext } = await counter.penalty(key, points);
      if (consumedPoints <= limit) return { ok: true, used: consumedPoints };
      await adjust(key, -points);
      return { ok: false, retryAfterMs: Math.max(msBeforeNext, 1) };
    },
    adjust,
    used: async (key) => (await counter.get(key))?.consumedPoints ?? 0,
  };
}

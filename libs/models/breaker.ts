import { Breaker, type BreakerState } from "../base/breaker.ts";
import { codeOf } from "../base/failure.ts";
import { isModelFailure, ModelFailure, passesWithTime } from "./failures.ts";

/** Faults that the next call would meet too. The others belong to one request. */
const OUTAGES = new Set(["MODEL_UNAVAILABLE", "MODEL_AUTH_FAILED", "MODEL_CREDIT_SPENT"]);

const isOutage = (error: unknown): error is ModelFailure => isModelFailure(error) && OUTAGES.has(error.code);

export type ProviderBreaker = ReturnType<typeof providerBreaker>;

/** One provider's breaker. While it is open, calls repeat the fault that opened it, whose remedy still applies. */
export function providerBreaker(resetMs: number, onChange: (state: BreakerState) => void) {
  const breaker = new Breaker({ windowMs: 30_000, minimumCalls: 6, resetMs, isOutage, onChange });
  let lastOutage: ModelFailure | undefined;

  function paused(): ModelFailure {
    const code = lastOutage?.code ?? "MODEL_UNAVAILABLE";
    return new ModelFailure({
      kind: lastOutage?.kind,
      code,
      message: lastOutage?.message ?? "The model is unavailable.",
      suggestion: lastOutage?.suggestion ?? "Try again later.",
      details: { breaker: "open" },
      retryAfterMs: passesWithTime(code) ? resetMs : undefined,
    });
  }

  return {
    get state() {
      return breaker.state;
    },
    throwIfOpen: () => breaker.throwIfOpen(paused),
    run: <Value>(call: () => Promise<Value>) =>
      breaker.run(call, paused).catch((error: unknown) => {
        if (isOutage(error)) lastOutage = error;
        throw codeOf(error) === "ESHUTDOWN" ? paused() : error;
      }),
    close: () => breaker.shutDown(),
  };
}

import CircuitBreaker from "opossum";
import { isModelFailure, ModelFailure, passesWithTime } from "./failures.ts";

/** Faults that the next call would meet too. The others belong to one request. */
const OUTAGES = new Set(["MODEL_UNAVAILABLE", "MODEL_AUTH_FAILED", "MODEL_CREDIT_SPENT"]);

const isOutage = (error: unknown): error is ModelFailure => isModelFailure(error) && OUTAGES.has(error.code);

export type BreakerState = "closed" | "open" | "half-open";

/** Stops calling a provider that keeps failing, and tries one call after each rest. */
export class Breaker {
  readonly #circuit: CircuitBreaker<[() => Promise<unknown>]>;
  readonly #restMs: number;
  #lastOutage: ModelFailure | undefined;

  constructor(restMs: number, onChange: (state: BreakerState) => void) {
    this.#restMs = restMs;
    this.#circuit = new CircuitBreaker((call: () => Promise<unknown>) => call(), {
      timeout: false,
      volumeThreshold: 6,
      errorThresholdPercentage: 50,
      resetTimeout: restMs,
      rollingCountTimeout: 30_000,
      rollingPercentilesEnabled: false,
      errorFilter: (error: unknown) => !isOutage(error),
    });
    const report = () => onChange(this.state);
    this.#circuit.on("open", report).on("halfOpen", report).on("close", report);
  }

  get state(): BreakerState {
    if (this.#circuit.opened) return "open";
    return this.#circuit.halfOpen ? "half-open" : "closed";
  }

  /** Lets a caller give up before it takes anything from a budget or a rate limit. */
  throwIfOpen(): void {
    if (this.#circuit.opened) throw this.#resting();
  }

  async run<Value>(call: () => Promise<Value>): Promise<Value> {
    try {
      return (await this.#circuit.fire(call)) as Value;
    } catch (error) {
      if (isOutage(error)) this.#lastOutage = error;
      throw error instanceof Error && CircuitBreaker.isOurError(error) ? this.#resting() : error;
    }
  }

  close(): void {
    this.#circuit.shutdown();
  }

  /** Repeats the fault that opened the breaker, whose remedy still applies. */
  #resting(): ModelFailure {
    const last = this.#lastOutage;
    const code = last?.code ?? "MODEL_UNAVAILABLE";
    return new ModelFailure({
      kind: last?.kind,
      code,
      message: last?.message ?? "The model is unavailable.",
      suggestion: last?.suggestion ?? "Try again later.",
      details: { breaker: "open" },
      retryAfterMs: passesWithTime(code) ? this.#restMs : undefined,
    });
  }
}

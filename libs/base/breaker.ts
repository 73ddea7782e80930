import CircuitBreaker from "opossum";
import { codeOf } from "./failure.ts";

export type BreakerState = "closed" | "open" | "half-open";

interface Options {
  /** It opens when more than half of the calls in this time were outages… */
  windowMs: number;
  /** …and there were at least this many calls. */
  minimumCalls: number;
  /** How long it stays open before one call may try again. */
  resetMs: number;
  /** Any other error counts as an answer. */
  isOutage: (error: unknown) => boolean;
  onChange?: ((state: BreakerState) => void) | undefined;
}

/** Stops calls to a service that is down. While it is open, calls throw what their `paused` returns. */
export class Breaker {
  readonly resetMs: number;
  readonly #circuit: CircuitBreaker<[() => Promise<unknown>]>;

  constructor({ windowMs, minimumCalls, resetMs, isOutage, onChange }: Options) {
    this.resetMs = resetMs;
    this.#circuit = new CircuitBreaker((call: () => Promise<unknown>) => call(), {
      // Callers time their own calls, since they can also abort them.
      timeout: false,
      rollingCountTimeout: windowMs,
      volumeThreshold: minimumCalls,
      errorThresholdPercentage: 50,
      resetTimeout: resetMs,
      errorFilter: (error: unknown) => !isOutage(error),
      enableSnapshots: false,
      rollingPercentilesEnabled: false,
    });
    const report = () => onChange?.(this.state);
    this.#circuit.on("open", report).on("halfOpen", report).on("close", report);
  }

  get state(): BreakerState {
    if (this.#circuit.opened) return "open";
    return this.#circuit.halfOpen ? "half-open" : "closed";
  }

  /** Lets a caller give up before it takes anything from a budget or a rate limit. */
  throwIfOpen(paused: () => Error): void {
    if (this.#circuit.opened) throw paused();
  }

  async run<Value>(call: () => Promise<Value>, paused: () => Error): Promise<Value> {
    try {
      return (await this.#circuit.fire(call)) as Value;
    } catch (error) {
      throw codeOf(error) === "EOPENBREAKER" ? paused() : error;
    }
  }

  /** Stops its timers. A later call throws an error with the code ESHUTDOWN. */
  shutDown(): void {
    this.#circuit.shutdown();
  }
}

import CircuitBreaker from "opossum";
import { codeOf } from "../base/failure.ts";
import { failedWith, githubFailure } from "./failures.ts";

export type BreakerState = "closed" | "open" | "half-open";

export interface BreakerOptions {
  /** How long it stays open before one request may try again. */
  resetMs?: number;
  /** It opens when more than half of the last minute's requests failed, and there were at least this many. */
  minimumRequests?: number;
}

export type Breaker = ReturnType<typeof createBreaker>;

/** Stops calls to a GitHub that is down. A refusal is an answer, so no guild's 404 or bad token opens it. */
export function createBreaker(
  { resetMs = 30_000, minimumRequests = 5 }: BreakerOptions = {},
  onChange?: (state: BreakerState) => void,
) {
  const circuit = new CircuitBreaker((attempt: () => Promise<Response>) => attempt(), {
    // The transport times requests out itself, since it can also abort them.
    timeout: false,
    resetTimeout: resetMs,
    volumeThreshold: minimumRequests,
    errorThresholdPercentage: 50,
    rollingCountTimeout: 60_000,
    enableSnapshots: false,
    errorFilter: (error) => !failedWith(error, "outage"),
  });
  circuit.on("open", () => onChange?.("open"));
  circuit.on("halfOpen", () => onChange?.("half-open"));
  circuit.on("close", () => onChange?.("closed"));

  const paused = (repository: string) =>
    githubFailure("outage", { repository, detail: "its last answers failed", retryAfterMs: resetMs });

  return {
    state: (): BreakerState => (circuit.opened ? "open" : circuit.halfOpen ? "half-open" : "closed"),

    throwIfOpen(repository: string): void {
      if (circuit.opened) throw paused(repository);
    },

    async run(repository: string, attempt: () => Promise<Response>): Promise<Response> {
      try {
        return await circuit.fire(attempt);
      } catch (error) {
        throw codeOf(error) === "EOPENBREAKER" ? paused(repository) : error;
      }
    },

    close: () => circuit.shutdown(),
  };
}

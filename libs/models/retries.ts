import type { CallOptions } from "./contract.ts";
import { isModelFailure } from "./failures.ts";
import { pause } from "./waiting.ts";

const FIRST_DELAY_MS = 500;

/** With a longer wait than this, a summary without the model serves the asker better. */
const MAX_DELAY_MS = 60_000;

/** How long to wait before trying again, if it is worth it. */
function delayAfter(error: unknown, retry: number): number | undefined {
  if (!isModelFailure(error) || error.details.breaker) return undefined;
  // A timeout has already used up the asker's patience, and a cut-off call may be charged for.
  if (error.mayBeBilled) return undefined;
  const isTransient =
    error.code === "MODEL_UNAVAILABLE" || (error.code === "MODEL_RATE_LIMITED" && error.details.status);
  if (!isTransient) return undefined;

  const delayMs = error.retryAfterMs ?? FIRST_DELAY_MS * 2 ** retry * (0.5 + Math.random() / 2);
  return delayMs <= MAX_DELAY_MS ? delayMs : undefined;
}

export async function withRetries<Value>(
  { retries, signal, log, onText }: CallOptions & { retries: number },
  attempt: (onText: CallOptions["onText"]) => Promise<Value>,
): Promise<Value> {
  let hasStreamed = false;
  const hear = (text: string) => {
    hasStreamed = true;
    onText?.(text);
  };

  for (let retry = 0; ; retry++) {
    try {
      return await attempt(onText && hear);
    } catch (error) {
      // Text that has been shown can't be taken back.
      const delayMs = retry < retries && !hasStreamed ? delayAfter(error, retry) : undefined;
      if (delayMs === undefined) throw error;
      log?.warn({ err: error, delayMs: Math.round(delayMs) }, "A model call failed, and will be tried again");
      await pause(delayMs, signal);
    }
  }
}

import { addSpend } from "./caps.ts";
import { isModelFailure } from "./failures.ts";
import type { PaidAnswer } from "./paid-call.ts";
import { estimateInput, estimateTokens } from "./tokens.ts";
import type { ModelRequest } from "./types.ts";

/**
 * A prompt's `max_tokens` is meant for the visible answer, but providers count reasoning against it. When reasoning
 * took the room, this asks once more, with all that the operator allows.
 */
export async function withRoomToReason(
  request: ModelRequest,
  isStreamed: boolean,
  call: (request: ModelRequest) => Promise<PaidAnswer>,
): Promise<PaidAnswer> {
  const first = await call(request);
  const { model } = request;
  // The estimate runs high, so what it leaves unexplained was reasoning. Text that has been shown can't be replaced.
  const wasCrowdedOut =
    !first.text.trim() || (!isStreamed && estimateTokens(first.text) < first.usage.outputTokens * 0.75);
  if (first.stop === "complete" || !wasCrowdedOut) return first;

  const system =
    `${request.system}\n\nKeep the answer itself within ${model.maxOutputTokens} tokens.`.trimStart();
  const left = model.contextTokens - estimateInput({ ...request, system });
  const maxOutputTokens = Math.min(model.outputLimit, left);
  if (maxOutputTokens <= model.maxOutputTokens) return first;

  try {
    const second = await call({ ...request, system, model: { ...model, maxOutputTokens } });
    const { cost, ...usage } = addSpend(
      { ...first.usage, cost: first.cost },
      { ...second.usage, cost: second.cost },
    );
    return { ...second, usage, cost };
  } catch (error) {
    // The first answer was paid for, and says what went wrong.
    if (isModelFailure(error)) return first;
    throw error;
  }
}

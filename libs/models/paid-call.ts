import { PROVIDERS } from "../base/model-providers.ts";
import type { ProviderBreaker } from "./breaker.ts";
import { NO_SPEND } from "./caps.ts";
import type { CallOptions } from "./contract.ts";
import type { DailyBudgets } from "./daily-budgets.ts";
import { spendOf, worstCase } from "./estimate.ts";
import { emptyAnswer, interrupted, isModelFailure, refused, tooLong } from "./failures.ts";
import type { ModelMetrics } from "./metrics.ts";
import type { Completion, Providers } from "./providers/index.ts";
import type { RateLimits } from "./rate-limits.ts";
import { hideReasoning, withoutReasoning } from "./reasoning.ts";
import type { RequestBudget } from "./request-budget.ts";
import { estimateTokens, FRAMING_TOKENS } from "./tokens.ts";
import type { Answer, Model, ModelRequest, Spend } from "./types.ts";

export interface Guards {
  providers: Providers;
  breakerFor: (model: Model) => Promise<ProviderBreaker>;
  rateLimits: RateLimits;
  dailyBudgets: DailyBudgets;
  metrics: ModelMetrics | undefined;
}

export type PaidOptions = CallOptions & { budget: RequestBudget };
export type PaidAnswer = Pick<Answer, "text" | "stop" | "usage" | "cost">;

/** One try at a call, within the breaker, the rate limits and the budgets. */
export async function paidCall(
  guards: Guards,
  request: ModelRequest,
  options: PaidOptions,
): Promise<PaidAnswer> {
  const { model } = request;
  const { rateLimits, dailyBudgets, metrics } = guards;
  const estimate = worstCase(request);
  if (estimate.inputTokens > model.maxInputTokens + FRAMING_TOKENS)
    throw tooLong(model.id, { max_input_tokens: model.maxInputTokens });

  const breaker = await guards.breakerFor(model);
  breaker.throwIfOpen();

  const holds = [options.budget.hold(estimate)];
  let spent = NO_SPEND;
  try {
    // The budget comes first, so that a guild that has spent its own can't use up everyone's rate limit.
    holds.push(await dailyBudgets.hold(options.guildId, estimate, options.share));
    await rateLimits.wait(model.provider, estimate.inputTokens, options.signal);
    options.signal?.throwIfAborted();

    const stream = options.onText && hideReasoning(request, options.onText);
    const completion = await breaker
      .run(() => measuredSend(guards, request, { ...options, onText: stream?.hear }))
      .catch((error: unknown) => {
        // A call that was cut off reports no usage, so it is charged at its estimate.
        if (isModelFailure(error) ? error.mayBeBilled : options.signal?.aborted) spent = estimate;
        throw error;
      });

    const { text, usage } = completion;
    spent = spendOf(
      model,
      usage ?? { inputTokens: estimate.inputTokens, outputTokens: estimateTokens(text) },
    );
    metrics?.paid(model, spent);
    await rateLimits.addOverrun(
      model.provider,
      spent.inputTokens + spent.outputTokens - estimate.inputTokens,
    );
    const answer = usable(request, completion, { spent, estimate });
    stream?.end(answer.text);
    return answer;
  } finally {
    for (const settle of holds) settle(spent);
  }
}

async function measuredSend({ providers, metrics }: Guards, request: ModelRequest, options: CallOptions) {
  const startedAt = performance.now();
  let outcome = "aborted";
  try {
    const completion = await providers.send(request, options);
    outcome = completion.stop;
    return completion;
  } catch (error) {
    if (isModelFailure(error)) outcome = error.code.toLowerCase();
    throw error;
  } finally {
    const ms = Math.round(performance.now() - startedAt);
    metrics?.tried(request.model, outcome, ms);
    options.log?.debug({ model: request.model.id, outcome, ms }, "Called the model");
  }
}

function usable(
  request: ModelRequest,
  { text: written, stop }: Completion,
  { spent, estimate }: Record<"spent" | "estimate", Spend>,
) {
  const { model } = request;
  if (stop === "refused") throw refused(model.id);
  if (stop === "interrupted") throw interrupted(model.id);
  const text = withoutReasoning(written, request, stop === "complete");
  if (stop === "complete" && !text.trim()) throw emptyAnswer(model.id);
  if (PROVIDERS[model.provider].compatibleServer && wasInputCut(spent.inputTokens, estimate.inputTokens))
    throw tooLong(model.id);
  const { cost, ...usage } = spent;
  return { text, stop, usage, cost };
}

/** Ollama silently cuts a prompt to its context size. It then reports far too few tokens, close to a power of two. */
function wasInputCut(reported: number, estimated: number): boolean {
  const nearestContext = 2 ** Math.round(Math.log2(reported));
  return nearestContext >= 2048 && Math.abs(reported - nearestContext) <= 4 && estimated > reported * 3;
}

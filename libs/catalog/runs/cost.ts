import { Failure } from "../../base/failure.ts";
import { describeCost } from "../../base/wording.ts";
import {
  type AnswerCache,
  cacheKeyOf,
  estimateTokens,
  type Model,
  type ModelRequest,
  type Models,
  type Spend,
} from "../../models/index.ts";
import type { Plan } from "./plan.ts";
import type { Call } from "./task.ts";

const LEAST_ANSWER_TOKENS = 500;
const USUAL_BYTES_PER_TOKEN = 4;

export interface Estimate {
  calls: number;
  /** Those with a checkpoint, which cost nothing. */
  finishedCalls: number;
  /** If each answer is about as long as its input, and each call is in its likely price tier. */
  likely: Spend;
  /** If each answer is as long as it may be. */
  most: Spend;
  /** The most that any one call may cost. */
  dearestCall: number;
}

export async function estimateRuns(plans: Plan[], models: Models, cache?: AnswerCache): Promise<Estimate> {
  const calls = plans.flatMap((plan) => plan.calls);
  const open: Call[] = [];
  for (const call of calls) if (!(await cache?.get(cacheKeyOf(call.request)))) open.push(call);
  const finishedCalls = calls.length - open.length;

  // What a combining call will hold isn't known yet, but a section's is much like it.
  const combining = plans.flatMap((plan) => (plan.outcome === "combined" ? plan.calls.slice(0, 1) : []));
  open.push(...combining);
  return {
    calls: calls.length + combining.length,
    finishedCalls,
    likely: models.estimate(...open.map(likelyRequest)),
    most: models.estimate(...open.map(({ request }) => request)),
    dearestCall: open.reduce((most, { request }) => Math.max(most, models.estimate(request).cost ?? 0), 0),
  };
}

function likelyRequest({ request, part }: Call): ModelRequest {
  const tokens = Math.max(estimateTokens(part?.text ?? ""), LEAST_ANSWER_TOKENS);
  const maxOutputTokens = Math.min(tokens, request.model.maxOutputTokens);
  return { ...request, model: { ...request.model, maxOutputTokens, costOf: likelyPrice(request) } };
}

/** Tokens are estimated high, which alone can put a call in a tier that costs several times as much. */
function likelyPrice({ model: { costOf, dearerAbove }, system, user }: ModelRequest): Model["costOf"] {
  const usualTokens = (Buffer.byteLength(system) + Buffer.byteLength(user)) / USUAL_BYTES_PER_TOKEN;
  if (!costOf || dearerAbove === undefined || usualTokens > dearerAbove) return costOf;
  return (usage) => costOf({ ...usage, inputTokens: Math.min(usage.inputTokens, dearerAbove) });
}

/** A call reserves its worst-case cost while it runs, so the limit must cover that much for it to start. */
export function costToStart({ likely, dearestCall }: Estimate): number {
  return Math.max(likely.cost ?? 0, dearestCall);
}

/** How many calls can be under way at once before their reservations reach the limit. */
export function affordableConcurrency({ likely, dearestCall }: Estimate, maxDollars: number): number {
  return dearestCall === 0
    ? Infinity
    : Math.max(Math.floor((maxDollars - (likely.cost ?? 0)) / dearestCall), 1);
}

export function overBudget(maxDollars: number, estimatedCost?: number): Failure {
  const limit = `the limit of ${describeCost(maxDollars)}`;
  return new Failure({
    kind: "policy",
    code: "BUDGET_EXCEEDED",
    message:
      estimatedCost === undefined
        ? `The next call could take the cost over ${limit}.`
        : `This could cost ${describeCost(estimatedCost)}, which is over ${limit}.`,
    suggestion: "Raise the limit with --max-dollars, lower --max-tokens, or choose a cheaper model.",
    details: { estimated_cost: estimatedCost, max_cost: maxDollars },
  });
}

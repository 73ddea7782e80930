import { count, describeCost, percent } from "../base/wording.ts";
import { ModelFailure } from "./failures.ts";
import type { Spend } from "./types.ts";

/** What counts against a cap. Whole numbers, so that holds and refunds cancel exactly. */
export interface Amount {
  nanodollars: number;
  unpricedTokens: number;
}

export interface Cap {
  usd: number;
  tokens: number;
}

/** The most of a guild's daily budget that one kind of work may spend, so that it can't starve the others. */
export interface BudgetShare {
  /** A plural, such as "catch-ups". It names the ledger's account, and members read it. */
  name: string;
  /** From 0 to 1. */
  fraction: number;
}

export const NANODOLLARS_PER_USD = 1e9;
export const NOTHING: Amount = { nanodollars: 0, unpricedTokens: 0 };

export function amountOf({ cost, inputTokens, outputTokens }: Spend): Amount {
  return cost === null
    ? { nanodollars: 0, unpricedTokens: inputTokens + outputTokens }
    : { nanodollars: Math.round(cost * NANODOLLARS_PER_USD), unpricedTokens: 0 };
}

export const plus = (a: Amount, b: Amount): Amount => ({
  nanodollars: a.nanodollars + b.nanodollars,
  unpricedTokens: a.unpricedTokens + b.unpricedTokens,
});

export const minus = (a: Amount, b: Amount): Amount => ({
  nanodollars: a.nanodollars - b.nanodollars,
  unpricedTokens: a.unpricedTokens - b.unpricedTokens,
});

/** Only the unit that `wanted` uses is checked, so a spent budget doesn't stop a free model. */
export function fits(wanted: Amount, used: Amount, cap: Cap): boolean {
  const total = plus(wanted, used);
  if (wanted.unpricedTokens > 0) return total.unpricedTokens <= cap.tokens;
  return wanted.nanodollars === 0 || total.nanodollars <= Math.round(cap.usd * NANODOLLARS_PER_USD);
}

export const addSpend = (a: Spend, b: Spend): Spend => ({
  inputTokens: a.inputTokens + b.inputTokens,
  outputTokens: a.outputTokens + b.outputTokens,
  cost: a.cost === null || b.cost === null ? null : a.cost + b.cost,
});

export const NO_SPEND: Spend = { inputTokens: 0, outputTokens: 0, cost: 0 };

const unitOf = (amount: Amount) => (amount.unpricedTokens > 0 ? "TOKENS" : "USD");

export function requestOverBudget(total: Amount, cap: Cap): ModelFailure {
  const [needed, allowed] =
    unitOf(total) === "USD"
      ? [describeCost(total.nanodollars / NANODOLLARS_PER_USD), describeCost(cap.usd)]
      : [count(total.unpricedTokens, "token"), count(cap.tokens, "token")];
  return new ModelFailure({
    kind: "policy",
    code: "REQUEST_OVER_BUDGET",
    message: `This request could cost ${needed}, and the limit for one request is ${allowed}.`,
    suggestion: `Ask for less at a time, or raise GUILDBRIEF_REQUEST_BUDGET_${unitOf(total)}.`,
  });
}

export function shareOverBudget({ name, fraction }: BudgetShare): ModelFailure {
  return new ModelFailure({
    kind: "policy",
    code: "BUDGET_SHARE_SPENT",
    message: `Too little is left of the ${percent(fraction)} of this server's model budget that ${name} may use today.`,
    suggestion: "Wait until 00:00 UTC.",
  });
}

export function dayOverBudget(scope: "guild" | "overall", wanted: Amount): ModelFailure {
  const isGuild = scope === "guild";
  const setting = `GUILDBRIEF_${isGuild ? "GUILD_" : ""}DAILY_BUDGET_${unitOf(wanted)}`;
  return new ModelFailure({
    kind: "policy",
    code: isGuild ? "GUILD_BUDGET_SPENT" : "BUDGET_SPENT",
    message: `Too little is left of ${isGuild ? "this server's" : "the"} model budget for today.`,
    suggestion: `Wait until 00:00 UTC, or raise ${setting}.`,
  });
}

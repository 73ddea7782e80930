import type { Cluster } from "../cluster/index.ts";
import type { ModelSettings } from "../config/index.ts";
import type { Logger, Registry } from "../telemetry/index.ts";
import type { ProviderBreaker } from "./breaker.ts";
import { createCapacity } from "./capacity.ts";
import { addSpend, NANODOLLARS_PER_USD, NO_SPEND } from "./caps.ts";
import { createChooser } from "./choose.ts";
import type { Models } from "./contract.ts";
import { DailyBudgets } from "./daily-budgets.ts";
import { worstCase } from "./estimate.ts";
import { isModelFailure } from "./failures.ts";
import { type Ledger, processLedger } from "./ledger.ts";
import { withRoomToReason } from "./more-room.ts";
import { paidCall } from "./paid-call.ts";
import { priceListAgeDays } from "./prices.ts";
import { createProviders } from "./providers/index.ts";
import { createRateLimits } from "./rate-limits.ts";
import { RequestBudget } from "./request-budget.ts";
import { withRetries } from "./retries.ts";
import { createSharing } from "./sharing.ts";
import type { Model, ModelRequest } from "./types.ts";

export interface ModelsOptions {
  settings: ModelSettings;
  /** Without these two, limits and budgets cover this process alone. */
  cluster?: Pick<Cluster, "limiter" | "locks">;
  ledger?: Ledger;
  metrics?: Registry;
  log?: Logger;
  timing?: { now?: () => number; breakerRestMs?: number; rateWindowSeconds?: number };
}

export function openModels({
  settings,
  cluster,
  ledger,
  metrics: registry,
  log,
  timing = {},
}: ModelsOptions): Models {
  const { now = Date.now, breakerRestMs = 15_000, rateWindowSeconds = 60 } = timing;

  // Loaded on demand, as are the breaker and the SDKs, so that a command that calls no model starts quickly.
  const loadingMetrics =
    registry && import("./metrics.ts").then(({ createMetrics }) => createMetrics(registry));
  const breakers = new Map<string, ProviderBreaker>();
  const providers = createProviders(settings);
  const rateLimits = createRateLimits({ settings, cluster, windowSeconds: rateWindowSeconds, log });
  const dailyBudgets = new DailyBudgets({
    ledger: ledger ?? processLedger(),
    caps: settings.budgets,
    now,
    log,
  });
  const withinCapacity = createCapacity();
  const share = createSharing(cluster?.locks, settings.timeoutMs);
  const choose = createChooser(settings, now);
  const requestBudget = () => new RequestBudget(settings.budgets.request);
  const loggedWarnings = new Set<string>();

  async function breakerFor({ provider }: Model): Promise<ProviderBreaker> {
    const known = breakers.get(provider);
    if (known) return known;
    const [{ providerBreaker }, metrics] = await Promise.all([import("./breaker.ts"), loadingMetrics]);
    const breaker =
      breakers.get(provider) ??
      providerBreaker(breakerRestMs, (state) => {
        metrics?.breaker(provider, state);
        log?.warn({ provider, state }, "The model's breaker changed state");
      });
    breakers.set(provider, breaker);
    return breaker;
  }

  return {
    async choose(prompt, explicitModel) {
      const choice = await choose(prompt, explicitModel);
      if (choice.priceWarning && !loggedWarnings.has(choice.priceWarning)) {
        loggedWarnings.add(choice.priceWarning);
        log?.warn(choice.priceWarning);
      }
      return choice;
    },

    estimate: (...requests) => requests.map(worstCase).reduce(addSpend, NO_SPEND),
    requestBudget,

    async complete(request, given = {}) {
      const options = { ...given, budget: given.budget ?? requestBudget(), log: given.log ?? log };
      const metrics = await loadingMetrics;
      const guards = { providers, breakerFor, rateLimits, dailyBudgets, metrics };
      const call = (asked: ModelRequest) =>
        withinCapacity(asked, options.signal, (fitted) =>
          withRetries({ ...options, retries: settings.retries }, (onText) =>
            paidCall(guards, fitted, { ...options, onText }),
          ),
        );
      const pay = () => withRoomToReason(request, options.onText !== undefined, call);
      try {
        const answer = await share(request, options, pay);
        metrics?.answered(request.model, answer.cached ? "cached" : "called");
        return answer;
      } catch (error) {
        if (isModelFailure(error)) metrics?.answered(request.model, error.code.toLowerCase());
        throw error;
      }
    },

    async check() {
      const { model, priceWarning } = await choose();
      if (model === "extractive") return { model, warnings: [] };
      const unlisted = `The provider does not list ${model.id}. Check GUILDBRIEF_MODEL.`;
      const warnings = [(await providers.offers(model)) ? undefined : unlisted, priceWarning];
      return { model: model.id, warnings: warnings.filter((warning) => warning !== undefined) };
    },

    readiness: () => ({
      ready: true,
      model: settings.model,
      breakers: Object.fromEntries([...breakers].map(([provider, { state }]) => [provider, state])),
      spentTodayUsd: dailyBudgets.today ? dailyBudgets.today.nanodollars / NANODOLLARS_PER_USD : null,
      dailyBudgetUsd: settings.budgets.overall.usd,
      priceListAgeDays: priceListAgeDays(now()),
    }),

    async close() {
      await dailyBudgets.close();
      for (const breaker of breakers.values()) breaker.close();
    },
  };
}

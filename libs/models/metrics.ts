import { Counter, Gauge, Histogram } from "prom-client";
import type { BreakerState } from "../base/breaker.ts";
import type { Registry } from "../telemetry/index.ts";
import type { Model, Spend } from "./types.ts";

export type ModelMetrics = ReturnType<typeof createMetrics>;

export function createMetrics(registry: Registry) {
  const registers = [registry];
  const duration = new Histogram({
    name: "guildbrief_model_call_duration_seconds",
    help: "Time taken by each try at a model call",
    labelNames: ["provider", "outcome"],
    buckets: [0.25, 0.5, 1, 2, 5, 10, 20, 40, 80, 160],
    registers,
  });
  const answers = new Counter({
    name: "guildbrief_model_answers_total",
    help: "Answers asked for, by outcome: called, cached, or the failure's code",
    labelNames: ["provider", "outcome"],
    registers,
  });
  const tokens = new Counter({
    name: "guildbrief_model_tokens_total",
    help: "Tokens that providers reported",
    labelNames: ["model", "direction"],
    registers,
  });
  const cost = new Counter({
    name: "guildbrief_model_cost_usd_total",
    help: "Cost of calls to priced models",
    labelNames: ["model"],
    registers,
  });
  const breakerOpen = new Gauge({
    name: "guildbrief_model_breaker_open",
    help: "1 while calls to a provider are paused",
    labelNames: ["provider"],
    registers,
  });

  return {
    tried: ({ provider }: Model, outcome: string, ms: number) =>
      duration.observe({ provider, outcome }, ms / 1000),
    answered: ({ provider }: Model, outcome: string) => answers.inc({ provider, outcome }),
    paid({ id: model }: Model, spend: Spend) {
      tokens.inc({ model, direction: "input" }, spend.inputTokens);
      tokens.inc({ model, direction: "output" }, spend.outputTokens);
      if (spend.cost !== null) cost.inc({ model }, spend.cost);
    },
    breaker: (provider: string, state: BreakerState) =>
      breakerOpen.set({ provider }, state === "closed" ? 0 : 1),
  };
}

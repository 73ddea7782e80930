import { Counter, Histogram } from "prom-client";
import type { Registry } from "../../telemetry/index.ts";

export function createRequestMetrics(registry: Registry) {
  const registers = [registry];
  return {
    answers: new Counter({
      name: "guildbrief_summaries_total",
      help: "Queued /summarize requests that a resolver finished, by outcome",
      labelNames: ["outcome"],
      registers,
    }),
    duration: new Histogram({
      name: "guildbrief_summary_duration_seconds",
      help: "Time from a /summarize interaction to its answer, with the wait in the queue",
      buckets: [0.25, 1, 2.5, 5, 10, 20, 45, 90, 300, 900],
      registers,
    }),
  };
}

import { Counter } from "prom-client";
import type { Registry } from "../../../telemetry/index.ts";

export type Outcome = "posted" | "quiet" | "already_posted" | "cancelled" | "paused" | "skipped";

export function digestRunCounter(registry: Registry) {
  return new Counter({
    name: "guildbrief_digest_runs_total",
    help: "Runs of digests, by how they ended",
    labelNames: ["outcome"],
    registers: [registry],
  });
}

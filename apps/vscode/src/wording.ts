import { Failure, messageOf } from "../../../libs/base/failure.ts";
import { describeCost } from "../../../libs/base/wording.ts";
import type { RunReport } from "./cli/responses.ts";

/** Notifications would make a link of `[text](command:…)`, and pickers an icon of `$(name)`. */
export function plain(text: string): string {
  return text.replaceAll(/(?<=[\]$])(?=\()/g, "\u200B");
}

export function explain(error: unknown): string {
  return error instanceof Failure
    ? error.explanation
    : `guildbrief met an unexpected error: ${messageOf(error)}. See the log.`;
}

export function describeRun({ model, usage, latency_ms, cached }: RunReport["result"]): string {
  const cost = cached ? "free from the cache" : describeCost(usage.estimated_cost_usd);
  return `${model}, ${cost}, ${(latency_ms / 1000).toFixed(1)} s`;
}

import { Failure, messageOf } from "../../../libs/failure/index.ts";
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

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

export function describeRun({ model, usage, latency_ms, cached }: RunReport["result"]): string {
  const cost = cached ? "free from the cache" : describeCost(usage.estimated_cost_usd);
  return `${model}, ${cost}, ${(latency_ms / 1000).toFixed(1)} s`;
}

function describeCost(dollars: number | null): string {
  if (dollars === null) return "cost unknown";
  if (dollars > 0 && dollars < 0.0001) return "under $0.0001";
  return `$${dollars.toFixed(dollars < 1 ? 4 : 2)}`;
}

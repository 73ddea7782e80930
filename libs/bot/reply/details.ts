import { describeCost, formatNumber } from "../../base/wording.ts";
import { escapeText } from "../../discord/index.ts";
import type { Provenance } from "../../models/provenance/index.ts";

export function describeDetails({
  model,
  tokens,
  cost_usd: cost,
  steps,
  correlation_id,
}: Provenance): string {
  const cached = steps.filter((step) => step.cached).length;
  const usage = [
    `**Steps:** ${steps.length}${cached > 0 ? ` (${cached} from the cache)` : ""}`,
    `**Tokens:** ${formatNumber(tokens.input)} in, ${formatNumber(tokens.output)} out`,
    `**Cost:** ${describeCost(cost)}`,
  ];
  return [
    `**Model:** ${escapeText(model)}`,
    ...(model === "extractive" ? [] : usage),
    `**Reference:** ${correlation_id}`,
    "-# Each citation leads to a real message, and ⚠️ marks a point that its messages don't seem to support. " +
      "A point without one can still be wrong.",
  ].join("\n");
}

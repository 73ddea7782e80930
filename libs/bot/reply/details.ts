import {
  type APIActionRowComponent,
  type APIButtonComponentWithCustomId,
  type APIMessage,
  ButtonStyle,
  ComponentType,
} from "discord.js";
import { describeCost, formatNumber } from "../../base/wording.ts";
import { escapeText } from "../../discord/index.ts";
import type { Provenance } from "../../models/provenance/index.ts";

const PREFIX = "summarize:details:";

/** Goes under every summary, and leads to its stored provenance. */
export function detailsButton(correlationId: string): APIActionRowComponent<APIButtonComponentWithCustomId> {
  const button = {
    style: ButtonStyle.Secondary,
    label: "Details",
    custom_id: PREFIX + correlationId,
  } as const;
  return { type: ComponentType.ActionRow, components: [{ type: ComponentType.Button, ...button }] };
}

export function correlationIdOfButton(customId: string): string {
  return customId.slice(PREFIX.length);
}

export function isSummaryPost({ components = [] }: APIMessage, correlationId: string): boolean {
  return components
    .flatMap((row) => (row.type === ComponentType.ActionRow ? row.components : []))
    .some((component) => "custom_id" in component && component.custom_id === PREFIX + correlationId);
}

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

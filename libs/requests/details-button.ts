import {
  type APIActionRowComponent,
  type APIButtonComponentWithCustomId,
  type APIMessage,
  ButtonStyle,
  ComponentType,
} from "discord.js";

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

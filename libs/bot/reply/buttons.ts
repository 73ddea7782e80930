import {
  type APIActionRowComponent,
  type APIButtonComponentWithCustomId,
  type APIMessage,
  ButtonStyle,
  ComponentType,
} from "discord.js";

const VOTES = { up: "👍", down: "👎" };
const LABELS = { details: "Details", ...VOTES };

const customId = (action: string, correlationId: string) => `summarize:${action}:${correlationId}`;

/** They go under every summary, and lead to what is stored about it. Details is answered only in a guild. */
export function summaryButtons(
  correlationId: string,
  { isDirect = false } = {},
): APIActionRowComponent<APIButtonComponentWithCustomId> {
  return {
    type: ComponentType.ActionRow,
    components: Object.entries(isDirect ? VOTES : LABELS).map(([action, label]) => ({
      type: ComponentType.Button,
      style: ButtonStyle.Secondary,
      label,
      custom_id: customId(action, correlationId),
    })),
  };
}

/** `isUp` is unset for Details. */
export function parseSummaryButton(id: string): { correlationId: string; isUp?: boolean } {
  const [, action, ...rest] = id.split(":");
  const isVote = action === "up" || action === "down";
  return { correlationId: rest.join(":"), isUp: isVote ? action === "up" : undefined };
}

export function isSummaryPost({ components = [] }: APIMessage, correlationId: string): boolean {
  return components
    .flatMap((row) => (row.type === ComponentType.ActionRow ? row.components : []))
    .some((button) => "custom_id" in button && button.custom_id === customId("details", correlationId));
}

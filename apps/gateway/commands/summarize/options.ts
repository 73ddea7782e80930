import { Failure } from "../../../../libs/base/failure.ts";
import { formatNumber } from "../../../../libs/base/wording.ts";
import { MAX_MESSAGES, type Overflow, type Range, type Style } from "../../../../libs/bot/requests/index.ts";
import { snowflakeAt } from "../../../../libs/discord/index.ts";
import { CONVERSATIONS, SUMMARY_TYPES } from "../../../../libs/prompts/index.ts";
import { parseSince } from "../../../../libs/transcript/index.ts";
import type { CommandInteraction } from "../../command.ts";
import { DEFAULT_MESSAGES } from "./definition.ts";

export function readRange(interaction: CommandInteraction): { range: Range; overflow: Overflow } {
  const messages = interaction.options.getInteger("messages");
  const since = interaction.options.getString("since")?.trim();
  if (messages !== null && (messages < 1 || messages > MAX_MESSAGES)) throw badCount();

  return {
    range: {
      // Ending at the request keeps a rerun the same, and leaves out what came after the permission check.
      before: interaction.id,
      limit: messages ?? (since ? MAX_MESSAGES : DEFAULT_MESSAGES),
      ...(since ? startOf(since, interaction) : {}),
    },
    overflow: messages === null ? "refuse" : "keep-newest",
  };
}

function startOf(typed: string, interaction: CommandInteraction): Pick<Range, "after" | "afterAuthor"> {
  const since = parseSince(typed, interaction.createdAt);
  if (since.kind === "my-last-message") return { afterAuthor: interaction.user.id };
  return { after: since.kind === "message" ? String(BigInt(since.messageId)) : snowflakeAt(since.time) };
}

export function readStyle({ options, member, guildId }: CommandInteraction): Style {
  const { highest } = member.roles;
  return {
    type: SUMMARY_TYPES.find((type) => type === options.getString("type")),
    conversation: CONVERSATIONS.find((kind) => kind === options.getString("conversation")),
    perspective: options.getString("perspective")?.trim() || undefined,
    language: options.getString("language")?.trim() || undefined,
    role: highest.id === guildId ? undefined : highest.name,
  };
}

function badCount(): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_MESSAGE_COUNT",
    message: `One summary covers from 1 to ${formatNumber(MAX_MESSAGES)} messages.`,
    suggestion: 'Set "messages" to a number in that range.',
  });
}

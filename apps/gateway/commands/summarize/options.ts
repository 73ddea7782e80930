import { Failure } from "../../../../libs/base/failure.ts";
import { formatNumber } from "../../../../libs/base/wording.ts";
import {
  guessPeriod,
  MAX_MESSAGES,
  type Style,
  type SummarizeRequest,
} from "../../../../libs/bot/requests/index.ts";
import { CONVERSATIONS, SUMMARY_TYPES } from "../../../../libs/prompts/index.ts";
import type { CommandInteraction, MenuInteraction } from "../../command.ts";

export function readRange(
  { id: interactionId, options, user }: CommandInteraction,
  defaultCount: number,
): Pick<SummarizeRequest, "range" | "period" | "overflow"> {
  const messages = options.getInteger("messages");
  const [since, until] = ["since", "until"].map((name) => options.getString(name)?.trim() || undefined);
  if (messages !== null && (messages < 1 || messages > MAX_MESSAGES)) throw badCount();

  return {
    range: {
      ...guessPeriod({ since, until }, { interactionId, askerId: user.id }),
      limit: messages ?? (since ? MAX_MESSAGES : defaultCount),
    },
    period: since || until ? { since, until } : undefined,
    overflow: messages === null ? "refuse" : "keep-newest",
  };
}

export function readRole({ member, guildId }: CommandInteraction | MenuInteraction): string | undefined {
  const { highest } = member.roles;
  return highest.id === guildId ? undefined : highest.name;
}

export function readStyle(interaction: CommandInteraction): Style {
  const { options } = interaction;
  return {
    type: SUMMARY_TYPES.find((type) => type === options.getString("type")),
    conversation: CONVERSATIONS.find((kind) => kind === options.getString("conversation")),
    perspective: options.getString("perspective")?.trim() || undefined,
    language: options.getString("language")?.trim() || undefined,
    role: readRole(interaction),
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

import { replies } from "../../../../libs/bot/admin/index.ts";
import { promptContextOf, subjectOf } from "../../../../libs/bot/requests/index.ts";
import { channelOf, guildOf } from "../../../../libs/discord/index.ts";
import {
  CONVERSATIONS,
  explainPrompts,
  previewPrompts,
  SUMMARY_TYPES,
  TASKS,
} from "../../../../libs/prompts/index.ts";
import type { Handler } from "./call.ts";

/** Builds the context just as a summary would, so that the two can't disagree. */
export const explain: Handler = async ({ interaction, hosting }) => {
  const { guild, member, options } = interaction;
  const channel = options.getChannel("channel") ?? interaction.channel;
  const chosen = channel ? [channelOf(channel)] : [];
  const role = options.getRole("role") ?? member.roles.highest;
  const context = promptContextOf(subjectOf(guildOf(guild), chosen, chosen, []), {
    type: SUMMARY_TYPES.find((type) => type === options.getString("type")) ?? "detailed",
    conversation: CONVERSATIONS.find((conversation) => conversation === options.getString("conversation")),
    perspective: options.getString("perspective")?.trim() || undefined,
    role: role.id === guild.id ? undefined : role.name,
  });

  const task = TASKS.find((name) => name === options.getString("task"));
  const prompts = await hosting.peek(guild.id);
  const explained = explainPrompts(prompts.snapshot, { ...context, task, variables: prompts.variables });
  return replies.explanation(prompts, explained, previewPrompts(explained));
};

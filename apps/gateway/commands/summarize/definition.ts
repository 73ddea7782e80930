import { type APIApplicationCommandBasicOption, ApplicationCommandOptionType as Option } from "discord.js";
import { MAX_MESSAGES } from "../../../../libs/bot/requests/index.ts";
import { READABLE_CHANNEL_TYPES } from "../../../../libs/discord/index.ts";
import { CONVERSATIONS, SUMMARY_TYPES } from "../../../../libs/prompts/index.ts";
import type { SlashCommand } from "../../command.ts";
import { choice } from "../options.ts";

export const DEFAULT_MESSAGES = 100;
export const MAX_PERSPECTIVE_LENGTH = 100;

export const sinceOption = {
  name: "since",
  type: Option.String,
  description: 'Where to start: 2h, yesterday 5pm, last monday, a message link, or "my last message"',
  max_length: 200,
  autocomplete: true,
} as const;

export const channelOption: APIApplicationCommandBasicOption = {
  name: "channel",
  type: Option.Channel,
  description: "A channel, thread, forum or category (default: this one)",
  channel_types: [...READABLE_CHANNEL_TYPES],
};

export const definition: SlashCommand["definition"] = {
  name: "summarize",
  description: "Summarize a conversation, with links to the messages behind each point",
  options: [
    choice("type", "How much detail (default: detailed)", SUMMARY_TYPES),
    {
      name: "messages",
      type: Option.Integer,
      description: `How many of the latest messages (default: ${DEFAULT_MESSAGES})`,
      min_value: 1,
      max_value: MAX_MESSAGES,
    },
    sinceOption,
    {
      ...sinceOption,
      name: "until",
      description: "Where to end: a time, a date or a message link, which is included",
    },
    channelOption,
    {
      name: "perspective",
      type: Option.String,
      description: "Whom the summary is for",
      max_length: MAX_PERSPECTIVE_LENGTH,
      autocomplete: true,
    },
    choice("conversation", "What kind of conversation it is (default: discussion)", CONVERSATIONS),
    {
      name: "language",
      type: Option.String,
      description: "The language to write in (default: the conversation's)",
      max_length: 40,
    },
    { name: "private", type: Option.Boolean, description: "Show the summary only to you" },
  ],
};

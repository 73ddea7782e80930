import {
  type APIApplicationCommandBasicOption,
  ApplicationCommandOptionType as Option,
  ChannelType,
} from "discord.js";
import { MAX_DIGESTS } from "../../../../libs/bot/digests/index.ts";
import { READABLE_CHANNEL_TYPES } from "../../../../libs/discord/index.ts";
import type { SlashCommand } from "../../command.ts";
import { subcommand } from "../options.ts";
import { definition as summarize } from "../summarize/definition.ts";

export const MORE_CHANNELS = ["channel_2", "channel_3", "channel_4", "channel_5"];

const channelOption = (name: string, description: string): APIApplicationCommandBasicOption => ({
  name,
  description,
  type: Option.Channel,
  channel_types: [...READABLE_CHANNEL_TYPES],
});

const styleOptions = (summarize.options ?? [])
  .filter((option) => option.type === Option.String)
  .filter(({ name }) => ["type", "perspective", "language"].includes(name));

const createOptions: APIApplicationCommandBasicOption[] = [
  {
    name: "schedule",
    type: Option.String,
    description: '"daily 09:00", "weekdays 5pm", "weekly friday 17:30", or a cron pattern',
    required: true,
    max_length: 100,
  },
  {
    name: "timezone",
    type: Option.String,
    description: "Whose clock to follow, such as Europe/Berlin (default: the server's, or UTC)",
    max_length: 64,
    autocomplete: true,
  },
  channelOption("channel", "A channel, thread, forum or category to cover (default: this one)"),
  {
    name: "post_in",
    type: Option.Channel,
    description: "Where to post it (default: this channel)",
    channel_types: [
      ChannelType.GuildText,
      ChannelType.GuildAnnouncement,
      ChannelType.PublicThread,
      ChannelType.PrivateThread,
    ],
  },
  ...styleOptions,
  ...MORE_CHANNELS.map((name) => channelOption(name, "Another channel to cover")),
];

const whichDigest: APIApplicationCommandBasicOption = {
  name: "digest",
  type: Option.Integer,
  description: "Its number, as in /digest list",
  required: true,
  min_value: 1,
  max_value: MAX_DIGESTS,
  autocomplete: true,
};

export const definition: SlashCommand["definition"] = {
  name: "digest",
  description: "Post summaries on a schedule",
  options: [
    subcommand("create", "Schedule a summary of one or more channels", createOptions),
    subcommand("list", "Show this server's digests"),
    subcommand("pause", "Stop a digest until it is resumed", [whichDigest]),
    subcommand("resume", "Restart a paused digest, from where it left off", [whichDigest]),
    subcommand("delete", "Delete a digest", [whichDigest]),
  ],
};

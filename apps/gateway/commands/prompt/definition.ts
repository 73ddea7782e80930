import { ApplicationCommandOptionType as Option, ChannelType } from "discord.js";
import { READABLE_CHANNEL_TYPES } from "../../../../libs/discord/index.ts";
import { CONVERSATIONS, SUMMARY_TYPES, TASKS } from "../../../../libs/prompts/index.ts";
import type { SlashCommand } from "../../command.ts";
import { choice, subcommand } from "../options.ts";
import { MAX_PERSPECTIVE_LENGTH } from "../summarize/definition.ts";
import { experimentSubcommands } from "./experiments.ts";

const MAX_ADDRESS_LENGTH = 1000;
const MAX_REF_LENGTH = 255;

const config = [
  subcommand("set", "Use the prompts in a GitHub repository", [
    {
      type: Option.String,
      name: "repo_url",
      description: "Its address, or that of a folder in it, or owner/repository",
      required: true,
      max_length: MAX_ADDRESS_LENGTH,
    },
    {
      type: Option.String,
      name: "branch",
      description: "The branch to follow (default: the repository's own)",
      max_length: MAX_REF_LENGTH,
    },
  ]),
  subcommand("view", "Show the repository, whether it works, and this server's webhook"),
  subcommand("test", "Check the repository on GitHub, and list every problem in it"),
  subcommand("clear", "Go back to the built-in prompts"),
  subcommand("pin", "Stay on one commit, or follow the branch again", [
    {
      type: Option.String,
      name: "ref",
      description: "A commit or tag (leave it out to follow the branch again)",
      max_length: MAX_REF_LENGTH,
    },
  ]),
  subcommand("rollback", "Go back to earlier prompts at once, even while GitHub is down", [
    {
      type: Option.String,
      name: "commit",
      description: "Which (default: the prompts before these)",
      min_length: 4,
      max_length: 40,
      autocomplete: true,
    },
  ]),
  subcommand("gate", "Let a push go live only when its evals pass", [
    { type: Option.Boolean, name: "enabled", description: "False lets every push through" },
  ]),
  subcommand("manager", "Let a role use /prompt and /digest, beside the owner and administrators", [
    { type: Option.Role, name: "role", description: "The role (leave it out to have none)" },
  ]),
  subcommand("catchup", "Allow or stop members' scheduled catch-ups", [
    { type: Option.Boolean, name: "schedules", description: "False stops them", required: true },
  ]),
  subcommand("exclude", "Keep a channel or category from every command, digest and catch-up", [
    {
      type: Option.Channel,
      name: "channel",
      description: "A channel, thread, forum or category",
      required: true,
      channel_types: [...READABLE_CHANNEL_TYPES],
    },
    { type: Option.Boolean, name: "excluded", description: "False lets me read it again" },
  ]),
  subcommand("timezone", "Set the time zone of typed times and of summaries", [
    {
      type: Option.String,
      name: "timezone",
      description: "Such as Europe/Berlin, São Paulo or UTC+2 (leave it out to see the present one)",
      max_length: 100,
      autocomplete: true,
    },
  ]),
  subcommand("notify", "Be told, once a day at most, when the repository needs attention", [
    {
      type: Option.Channel,
      name: "channel",
      description: "Post notices here (default: send them to you by DM)",
      channel_types: [ChannelType.GuildText, ChannelType.GuildAnnouncement],
    },
    {
      type: Option.Boolean,
      name: "enabled",
      description: "False turns notices off",
    },
  ]),
];

const cache = [
  subcommand("refresh", "Look for new commits now"),
  subcommand("stats", "Show what is cached for this server, and the hit rate"),
];

const explain = subcommand("explain", "Show which prompts a summary would use, and why", [
  {
    type: Option.Channel,
    name: "channel",
    description: "The channel to be summarized (default: this one)",
    channel_types: [...READABLE_CHANNEL_TYPES],
  },
  choice("type", "How much detail (default: detailed)", SUMMARY_TYPES),
  {
    type: Option.String,
    name: "perspective",
    description: "Whom the summary is for",
    max_length: MAX_PERSPECTIVE_LENGTH,
    autocomplete: true,
  },
  choice("conversation", "What kind of conversation it is (default: discussion)", CONVERSATIONS),
  { type: Option.Role, name: "role", description: "The asker's highest role (default: yours)" },
  choice("task", "Explain /ask or /catchup, rather than a summary", TASKS),
]);

const edit = subcommand("edit", "Change the system prompt", [
  {
    type: Option.Channel,
    name: "channel",
    description: "Only for this channel (default: the whole server)",
    channel_types: [...READABLE_CHANNEL_TYPES],
  },
]);

const name = {
  type: Option.String,
  name: "name",
  description: "The NAME in {var.NAME}",
  required: true,
  autocomplete: true,
} as const;

const variable = [
  subcommand("set", "Give a variable this server's value", [
    name,
    { type: Option.String, name: "value", description: "Its text", required: true },
  ]),
  subcommand("unset", "Go back to its default", [name]),
  subcommand("list", "Show the variables"),
];

/** It has no default permissions, which would hide it from the manager role. Each handler is guarded instead. */
export const definition: SlashCommand["definition"] = {
  name: "prompt",
  description: "Manage this server's prompts",
  options: [
    { type: Option.SubcommandGroup, name: "config", description: "The prompt repository", options: config },
    { type: Option.SubcommandGroup, name: "cache", description: "The cached prompts", options: cache },
    { type: Option.SubcommandGroup, name: "variable", description: "Values for prompts", options: variable },
    {
      type: Option.SubcommandGroup,
      name: "experiment",
      description: "Try a branch",
      options: experimentSubcommands,
    },
    subcommand("stats", "Show members' votes, and how the prompts have been served"),
    explain,
    edit,
    subcommand("export", "Get the prompts as a zip"),
    subcommand("dashboard", "Get a private link to this server's dashboard"),
    subcommand("audit", "Show who changed what, and when"),
  ],
};

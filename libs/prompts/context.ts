export const SUMMARY_TYPES = ["brief", "detailed", "comprehensive"] as const;
export type SummaryType = (typeof SUMMARY_TYPES)[number];
export const DEFAULT_TYPE: SummaryType = "detailed";

export const CONVERSATIONS = ["discussion", "meeting", "moderation"] as const;
export type Conversation = (typeof CONVERSATIONS)[number];
export const DEFAULT_CONVERSATION: Conversation = "discussion";

/** What can be asked for beside a summary. */
export const TASKS = ["ask", "catchup"] as const;
export type TaskName = (typeof TASKS)[number];

const DEFAULT_ROLE = "member";

/** Where a summary is asked for, by whom, and of what kind. Names are as Discord shows them. */
export interface PromptContext {
  /** By default, a summary. No route of PATH applies to another task. */
  task?: TaskName;
  guildId?: string;
  guild?: string;
  /** For a thread, give its parent channel's id and name. */
  channelId?: string;
  channel?: string;
  category?: string;
  conversation?: Conversation;
  /** The asker's highest role. */
  role?: string;
  perspective?: string;
  type?: SummaryType;
  /** The server's own values for `{var.NAME}`, by name in lower case. */
  variables?: Variables;
}

export type Variables = Readonly<Record<string, string>>;

/** Something about a context that routes can depend on: a PATH variable. */
export interface Dimension {
  /** Also the key of `PromptContext` that sets it. */
  name: keyof PromptContext;
  description: string;
  /** Other ways to write it in PATH. */
  spellings?: readonly string[];
  /** In a line of PATH, the literal segment after this folder is a condition. */
  folder?: string;
  /** Its names in a context, in the order they are tried. */
  read(context: PromptContext): (string | undefined)[];
  /** Its value when `read` gives none. */
  fallback?: string;
  /** Every value it can have, when they are known. */
  choices?: readonly string[];
  /** What it stands for in a prompt's text, under each of its names. */
  inText: Record<string, { description: string; read(context: PromptContext): string | undefined }>;
}

const channelName = {
  description: "The channel's name",
  read: ({ channel, channelId }: PromptContext) => channel ?? channelId ?? "unknown",
};
const categoryName = {
  description: "The Discord category's name, or else the kind of conversation",
  read: ({ category, conversation }: PromptContext) => category ?? conversation ?? DEFAULT_CONVERSATION,
};
const guildId = { description: "The server's id", read: (context: PromptContext) => context.guildId };
const typeName = {
  description: "brief, detailed or comprehensive",
  read: ({ type }: PromptContext) => type ?? DEFAULT_TYPE,
};
const highestRole = ({ role }: PromptContext) => (role === "@everyone" ? undefined : role);

export const PERSPECTIVE: Dimension = {
  name: "perspective",
  description: "The perspective option, if it is given",
  folder: "perspectives",
  read: ({ perspective }) => [perspective],
  inText: {
    perspective: {
      description: "The perspective option, or else general",
      read: ({ perspective }) => perspective ?? "general",
    },
  },
};

export const TYPE: Dimension = {
  name: "type",
  description: typeName.description,
  spellings: ["summary_type"],
  read: ({ type }) => [type],
  fallback: DEFAULT_TYPE,
  choices: SUMMARY_TYPES,
  inText: { type: typeName, summary_type: typeName },
};

/** Narrowest first: a line of PATH that uses one beats every line that uses only later ones. */
export const DIMENSIONS: readonly Dimension[] = [
  {
    name: "channel",
    description: "The channel's id, then its name; a thread counts as its parent channel",
    spellings: ["channel_name", "channel_id"],
    folder: "channels",
    read: ({ channelId, channel }) => [channelId, channel],
    inText: {
      channel: channelName,
      channel_name: channelName,
      channel_id: { description: "The channel's id", read: ({ channelId }) => channelId },
    },
  },
  {
    name: "category",
    description: "The Discord category's name, then discussion, meeting or moderation",
    spellings: ["category_name"],
    folder: "categories",
    read: ({ category, conversation }) => [category, conversation ?? DEFAULT_CONVERSATION],
    inText: { category: categoryName, category_name: categoryName },
  },
  {
    name: "role",
    description: "The asker's highest role, or else member",
    folder: "roles",
    read: (context) => [highestRole(context)],
    fallback: DEFAULT_ROLE,
    inText: {
      role: {
        description: "The asker's highest role, or else member",
        read: (context) => highestRole(context) ?? DEFAULT_ROLE,
      },
    },
  },
  {
    name: "guild",
    description: "The server's id, then its name",
    spellings: ["guild_name", "guild_id"],
    folder: "guilds",
    read: (context) => [context.guildId, context.guild],
    inText: {
      guild: guildId,
      guild_id: guildId,
      guild_name: { description: "The server's name", read: ({ guild }) => guild },
    },
  },
  PERSPECTIVE,
  TYPE,
];

export const DIMENSION_BY_NAME: ReadonlyMap<string, Dimension> = new Map(
  DIMENSIONS.flatMap((dimension) =>
    [dimension.name, ...(dimension.spellings ?? [])].map((name) => [name, dimension] as const),
  ),
);

const DISCORD_ID = /^\d{15,20}$/;

/** People give a guild or a channel by its name or by its id. */
export function withIds({ guild, channel, ...rest }: PromptContext): PromptContext {
  return {
    ...rest,
    ...(guild && (DISCORD_ID.test(guild) ? { guildId: guild } : { guild })),
    ...(channel &&
      (DISCORD_ID.test(channel) ? { channelId: channel } : { channel: channel.replace(/^#/, "") })),
  };
}

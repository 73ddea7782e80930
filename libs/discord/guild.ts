import { ChannelType } from "discord.js";

/** What permissions depend on, as plain data, whether it came from the gateway's cache or from REST. */
export interface Guild {
  id: string;
  name: string;
  ownerId: string;
  /** Includes @everyone, whose id is the guild's. */
  roles: readonly Role[];
}

interface Role {
  id: string;
  name: string;
  permissions: bigint;
  /** Set on a bot's own role, which nobody else can be given. People do hold other managed roles, as boosters do. */
  botId?: string;
}

export interface Member {
  id: string;
  roleIds: readonly string[];
  name?: string;
  isBot?: boolean;
}

export interface Overwrite {
  /** A role's or a member's. */
  id: string;
  allow: bigint;
  deny: bigint;
}

export interface Channel {
  id: string;
  type: ChannelType;
  name: string;
  topic?: string;
  /** A thread's channel, or a channel's category. */
  parent?: Channel;
  /** Undefined where Discord withholds them, as it does for a channel that the bot can't view. */
  overwrites?: readonly Overwrite[];
  isAgeRestricted?: boolean;
  isSpoiler?: boolean;
  /** Only from REST: a gateway hears of no messages. */
  lastMessageId?: string;
}

const THREAD_TYPES = [
  ChannelType.PublicThread,
  ChannelType.PrivateThread,
  ChannelType.AnnouncementThread,
] as const;
const VOICE_TYPES = [ChannelType.GuildVoice, ChannelType.GuildStageVoice] as const;
const FORUM_TYPES = [ChannelType.GuildForum, ChannelType.GuildMedia] as const;

/** Everything that can be summarized. */
export const READABLE_CHANNEL_TYPES = [
  ChannelType.GuildText,
  ChannelType.GuildAnnouncement,
  ChannelType.GuildCategory,
  ...THREAD_TYPES,
  ...VOICE_TYPES,
  ...FORUM_TYPES,
] as const;

function isOneOf(types: readonly ChannelType[]) {
  return ({ type }: { type: ChannelType }) => types.includes(type);
}

export const isThread = isOneOf(THREAD_TYPES);
export const isVoice = isOneOf(VOICE_TYPES);
export const isForum = isOneOf(FORUM_TYPES);
export const holdsMessages = isOneOf(READABLE_CHANNEL_TYPES);

/** The channel whose settings apply: a thread has none of its own. */
export function governingChannel(channel: Channel): Channel {
  return isThread(channel) && channel.parent ? channel.parent : channel;
}

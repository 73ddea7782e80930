import {
  type APIChannel,
  type APIGuild,
  ChannelFlags,
  type GatewayGuildCreateDispatchData,
  OverwriteType,
  PermissionFlagsBits,
  ThreadAutoArchiveDuration,
} from "discord-api-types/v10";
import type { Channel } from "./channel.ts";
import type { Guild } from "./guild.ts";

function skeleton({ id, type, guild, parent }: Channel) {
  return { id, type, guild_id: guild.id, parent_id: parent?.id ?? null, position: 0 };
}

export function archivedAt(thread: Channel): string {
  const last = thread.history.messages.at(-1);
  return new Date(last?.timestamp ?? Number(BigInt(thread.id) >> 22n) + Date.UTC(2015, 0)).toISOString();
}

export function restChannel(channel: Channel): APIChannel {
  const { guild, name, history, archived } = channel;
  const common = {
    ...skeleton(channel),
    name,
    flags: channel.spoiler ? ChannelFlags.IsSpoilerChannel : 0,
    last_message_id: history.messages.at(-1)?.id ?? null,
  };
  if (channel.isThread) {
    const thread_metadata = {
      archived,
      archive_timestamp: archivedAt(channel),
      auto_archive_duration: ThreadAutoArchiveDuration.OneDay,
      locked: false,
    };
    return { ...common, thread_metadata, message_count: history.messages.length } as APIChannel;
  }
  const permission_overwrites = [...channel.overwrites].map(([id, { allow, deny }]) => ({
    id,
    type: guild.roles.has(id) ? OverwriteType.Role : OverwriteType.Member,
    allow: String(allow),
    deny: String(deny),
  }));
  return { ...common, nsfw: channel.ageRestricted, permission_overwrites } as APIChannel;
}

/** Of a channel that the bot can't view, only the id, type, position and parent are true. */
export function gatewayChannel(channel: Channel): APIChannel {
  if (channel.isShownTo(channel.guild.bot)) return restChannel(channel);
  const deny = String(PermissionFlagsBits.ViewChannel);
  return {
    ...skeleton(channel),
    name: "___hidden___",
    flags: ChannelFlags.ChannelObfuscated,
    permission_overwrites: [{ id: channel.guild.id, type: OverwriteType.Role, allow: "0", deny }],
  } as APIChannel;
}

export function restGuild(guild: Guild) {
  return {
    id: guild.id,
    name: guild.name,
    icon: null,
    owner_id: guild.owner.id,
    roles: [...guild.roles.values()].map((role) => role.toJSON()),
    emojis: [],
    stickers: [],
    features: [],
  } satisfies Partial<APIGuild>;
}

export function gatewayGuild(guild: Guild) {
  const channels = [...guild.channels.values()].filter((channel) => !channel.isThread);
  return {
    ...restGuild(guild),
    joined_at: guild.joinedAt.toISOString(),
    unavailable: false,
    member_count: guild.members.size,
    members: [guild.bot.toJSON()],
    channels: channels.map(gatewayChannel),
    threads: guild.activeThreads().map(restChannel),
  } satisfies Partial<Record<keyof GatewayGuildCreateDispatchData, unknown>>;
}

import {
  ChannelFlags,
  ChannelType,
  type Guild as CachedGuild,
  type GuildBasedChannel,
  type GuildMember,
} from "discord.js";
import type { Channel, Guild, Member } from "./guild.ts";

export function guildOf(guild: CachedGuild): Guild {
  const roles = guild.roles.cache.map(({ id, name, permissions, tags }) => ({
    id,
    name,
    permissions: permissions.bitfield,
    botId: tags?.botId,
  }));
  return { id: guild.id, name: guild.name, ownerId: guild.ownerId, roles };
}

export function memberOf({ id, guild, roles, displayName, user }: GuildMember) {
  const roleIds = [...roles.cache.keys()].filter((roleId) => roleId !== guild.id);
  return { id, roleIds, name: displayName, isBot: user.bot } satisfies Member;
}

export function channelOf(channel: GuildBasedChannel): Channel {
  const { id, type, name, parent } = channel;
  const flags = channel.flags?.bitfield ?? 0;
  const isSpoiler = Boolean(flags & ChannelFlags.IsSpoilerChannel);
  const basics = { id, type, name, isSpoiler, parent: parent ? channelOf(parent) : undefined };
  if (channel.isThread()) return basics;
  // The flag alone isn't enough: an interaction's copy of a channel clears it, and leaves the false overwrites.
  if (flags & ChannelFlags.ChannelObfuscated || !isShown(channel)) return basics;
  return {
    ...basics,
    topic: ("topic" in channel && channel.topic) || undefined,
    isAgeRestricted: "nsfw" in channel && channel.nsfw,
    overwrites: channel.permissionOverwrites.cache.map((overwrite) => ({
      id: overwrite.id,
      allow: overwrite.allow.bitfield,
      deny: overwrite.deny.bitfield,
    })),
  };
}

/** Discord shows a category to whoever can view a channel in it, whatever the category's own overwrites say. */
function isShown(channel: GuildBasedChannel): boolean {
  if (channel.viewable) return true;
  return channel.type === ChannelType.GuildCategory && channel.children.cache.some((child) => child.viewable);
}

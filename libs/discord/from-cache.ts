import {
  ChannelFlags,
  type Guild as CachedGuild,
  type GuildBasedChannel,
  type GuildMember,
} from "discord.js";
import type { Channel, Guild, Member } from "./guild.ts";

export function guildOf(guild: CachedGuild): Guild {
  const roles = guild.roles.cache.map(({ id, name, permissions }) => ({
    id,
    name,
    permissions: permissions.bitfield,
  }));
  return { id: guild.id, name: guild.name, ownerId: guild.ownerId, roles };
}

export function memberOf(member: GuildMember): Member {
  return { id: member.id, roleIds: [...member.roles.cache.keys()].filter((id) => id !== member.guild.id) };
}

export function channelOf(channel: GuildBasedChannel): Channel {
  const { id, type, name, parent } = channel;
  const basics = { id, type, name, parent: parent ? channelOf(parent) : undefined };
  if (channel.isThread()) return basics;
  // The flag alone isn't enough: an interaction's copy of a channel clears it, and leaves the false overwrites.
  if ((channel.flags?.bitfield ?? 0) & ChannelFlags.ChannelObfuscated || !channel.viewable) return basics;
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

import { ChannelFlags, ChannelType } from "discord.js";
import { z } from "zod";
import { type Channel, type Guild, isThread } from "./guild.ts";

const bits = z.string().transform(BigInt);

const roleShape = z
  .object({
    id: z.string(),
    name: z.string(),
    permissions: bits,
    tags: z.object({ bot_id: z.string().nullish() }).nullish(),
  })
  .transform(({ tags, ...role }) => ({ ...role, botId: tags?.bot_id ?? undefined }));

const guildShape = z.object({
  id: z.string(),
  name: z.string(),
  owner_id: z.string(),
  roles: z.array(roleShape),
});

const channelShape = z.object({
  id: z.string(),
  guild_id: z.string().optional(),
  // A type that Discord adds later must not make the whole guild unreadable.
  type: z.custom<ChannelType>(Number.isInteger),
  name: z.string().nullish(),
  topic: z.string().nullish(),
  parent_id: z.string().nullish(),
  last_message_id: z.string().nullish(),
  nsfw: z.boolean().optional(),
  flags: z.number().nullish(),
  permission_overwrites: z.array(z.object({ id: z.string(), allow: bits, deny: bits })).default([]),
});

export interface GuildWithChannels extends Guild {
  /** Those that the bot can view, without threads. */
  channels: ReadonlyMap<string, Channel>;
}

export function parseGuild(guildData: unknown, channelData: unknown): GuildWithChannels {
  const { id, name, owner_id: ownerId, roles } = guildShape.parse(guildData);
  const listed = z.array(channelShape).parse(channelData);
  const isCategory = ({ type }: { type: ChannelType }) => type === ChannelType.GuildCategory;

  const channels = new Map<string, Channel>();
  for (const channel of [...listed.filter(isCategory), ...listed.filter((each) => !isCategory(each))]) {
    channels.set(channel.id, toChannel(channel, channels));
  }
  return { id, name, ownerId, roles, channels };
}

/** Undefined for a channel of another guild. */
export function parseChannel(data: unknown, guild: GuildWithChannels): Channel | undefined {
  const channel = channelShape.parse(data);
  return channel.guild_id === guild.id ? toChannel(channel, guild.channels) : undefined;
}

function toChannel(data: z.output<typeof channelShape>, parents: ReadonlyMap<string, Channel>): Channel {
  return {
    id: data.id,
    type: data.type,
    name: data.name ?? "",
    topic: data.topic ?? undefined,
    parent: data.parent_id ? parents.get(data.parent_id) : undefined,
    overwrites: isThread(data) ? undefined : data.permission_overwrites,
    isAgeRestricted: data.nsfw,
    isSpoiler: Boolean((data.flags ?? 0) & ChannelFlags.IsSpoilerChannel),
    lastMessageId: data.last_message_id ?? undefined,
  };
}

import { readFileSync } from "node:fs";
import { type APIMessage, ChannelType, MessageType } from "discord-api-types/v10";
import type { Discord } from "./discord.ts";
import type { Channel } from "./world/channel.ts";
import type { Guild } from "./world/guild.ts";

interface ExportedUser {
  id: string;
  name: string;
  nickname?: string;
  isBot?: boolean;
}

interface ExportedMessage {
  id: string;
  type: string;
  timestamp: string;
  content: string;
  author: ExportedUser;
  mentions?: ExportedUser[];
  reference?: { messageId: string | null };
  attachments?: { id: string; url: string; fileName: string; fileSizeBytes: number }[];
  embeds?: { title?: string; url?: string | null; description?: string }[];
  reactions?: { emoji: { id: string; name: string }; count: number }[];
}

/** Rebuilds the guild, channel, members and messages of a DiscordChatExporter JSON file. */
export function loadExport(discord: Discord, path: string): Channel {
  const data = JSON.parse(readFileSync(path, "utf8"));
  const guild = discord.guilds.get(data.guild.id) ?? discord.addGuild(data.guild);
  const { id, name, category, categoryId } = data.channel;
  const parent = categoryId
    ? (guild.channels.get(categoryId) ??
      guild.addChannel({ id: categoryId, name: category, type: ChannelType.GuildCategory }))
    : undefined;
  const channel = guild.addChannel({ id, name, parent });

  for (const message of data.messages as ExportedMessage[]) {
    const replyId = message.type === "Reply" ? message.reference?.messageId : undefined;
    channel.say(memberFor(guild, message.author), message.content, {
      ...fieldsOf(message),
      at: new Date(message.timestamp),
      replyTo: replyId ? channel.history.get(replyId) : undefined,
      mentions: (message.mentions ?? []).map((user) => memberFor(guild, user).user),
    });
  }
  return channel;
}

function memberFor(guild: Guild, { id, name, nickname, isBot }: ExportedUser) {
  return guild.members.get(id) ?? guild.addMember({ id, name, nick: nickname, bot: isBot });
}

function fieldsOf({ id, type, attachments = [], embeds = [], reactions = [] }: ExportedMessage) {
  return {
    id,
    // The exporter's other names, such as "GuildMemberJoin", are all system notices.
    type: { Default: MessageType.Default, Reply: MessageType.Reply }[type] ?? MessageType.UserJoin,
    attachments: attachments.map(({ id, url, fileName, fileSizeBytes }) => ({
      id,
      url,
      proxy_url: url,
      filename: fileName,
      size: fileSizeBytes,
    })),
    embeds: embeds.map(({ title, url, description }) => ({ title, url: url ?? undefined, description })),
    reactions: reactions.map(({ emoji, count }) => ({
      emoji: { id: emoji.id || null, name: emoji.name },
      count,
      count_details: { normal: count, burst: 0 },
      me: false,
      me_burst: false,
      burst_colors: [],
    })),
  } satisfies Partial<APIMessage>;
}

import { ChannelType } from "discord.js";
import { z } from "zod";
import { Failure } from "../../base/failure.ts";
import {
  type Channel,
  type Discord,
  isAdministrator,
  isFault,
  missingToPost,
  missingToRead,
  READABLE_CHANNEL_TYPES,
} from "../../discord/index.ts";
import type { Author } from "../../hosting/index.ts";
import type { PromptContext } from "../../prompts/index.ts";
import { promptContextOf, type Style, subjectOf } from "../requests/index.ts";

const named = z.object({ id: z.string(), name: z.string() });

/** A guild as one admin may see it. It is all that the console, which has no Discord token, knows of Discord. */
export const viewSchema = z.object({
  guild: named,
  admin: named.extend({ isAdministrator: z.boolean(), roleIds: z.array(z.string()).readonly() }),
  roles: z.array(named),
  channels: z.array(
    named.extend({
      category: z.string().optional(),
      categoryId: z.string().optional(),
      isCategory: z.boolean(),
      /** By both the admin and the bot. */
      isReadable: z.boolean(),
      isPostable: z.boolean(),
    }),
  ),
});

export type View = z.output<typeof viewSchema>;

const LISTED: readonly ChannelType[] = READABLE_CHANNEL_TYPES;
const POSTED_IN = [ChannelType.GuildText, ChannelType.GuildAnnouncement];

/** Nothing if the member or the bot has left the guild. */
export async function findMembers(discord: Discord, { guildId, actor }: Author) {
  try {
    const [guild, admin, bot] = await Promise.all([
      discord.guild(guildId),
      discord.member(guildId, actor),
      discord.botId().then((id) => discord.member(guildId, id)),
    ]);
    return admin && bot && { guild, admin, bot };
  } catch (error) {
    if (isFault(error, "DISCORD_NOT_FOUND", "DISCORD_FORBIDDEN")) return undefined;
    throw error;
  }
}

export async function readView(discord: Discord, author: Author): Promise<View | undefined> {
  const found = await findMembers(discord, author);
  if (!found) return undefined;
  const { guild, admin, bot } = found;
  const isVisible = (channel: Channel) => !missingToRead(guild, admin, channel).includes("View Channel");
  const bothMay = (missing: typeof missingToRead, channel: Channel) =>
    [admin, bot].every((member) => missing(guild, member, channel).length === 0);

  return {
    guild: { id: guild.id, name: guild.name },
    admin: {
      id: admin.id,
      name: admin.name ?? admin.id,
      isAdministrator: isAdministrator(guild, admin),
      roleIds: admin.roleIds,
    },
    roles: guild.roles
      .filter(({ id, botId }) => id !== guild.id && !botId)
      .map(({ id, name }) => ({ id, name })),
    channels: [...guild.channels.values()]
      .filter((channel) => LISTED.includes(channel.type) && isVisible(channel))
      .map((channel) => ({
        id: channel.id,
        name: channel.name,
        category: promptContextOf(subjectOf(guild, [channel], [channel], []), {}).category,
        categoryId: channel.parent?.id,
        isCategory: channel.type === ChannelType.GuildCategory,
        isReadable: bothMay(missingToRead, channel),
        isPostable: POSTED_IN.includes(channel.type) && bothMay(missingToPost, channel),
      })),
  };
}

export function namesIn({ channels, roles, admin }: View): Map<string, string> {
  return new Map([...channels, ...roles, admin].map(({ id, name }) => [id, name]));
}

export function channelIn({ channels }: View, channelId: string) {
  const channel = channels.find(({ id }) => id === channelId);
  if (channel) return channel;
  throw new Failure({
    kind: "policy",
    code: "CHANNEL_NOT_VISIBLE",
    message: "This server has no such channel that you can see.",
    suggestion: "Reload the page, and choose another.",
  });
}

/** As for a member with no role. */
export function contextIn(view: View, channelId: string | undefined, { type }: Style): PromptContext {
  const channel = channelId === undefined ? undefined : channelIn(view, channelId);
  const { id: guildId, name: guild } = view.guild;
  return { guildId, guild, channelId, channel: channel?.name, category: channel?.category, type };
}

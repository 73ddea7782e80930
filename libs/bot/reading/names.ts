import type { APIMessage } from "discord.js";
import { LRUCache } from "lru-cache";
import { audienceCanRead, type Discord, type GuildWithChannels } from "../../discord/index.ts";
import { runSideBySide } from "../../models/sections/index.ts";
import type { Subject } from "../requests/index.ts";

/** A nickname costs a request, so only the most active authors get theirs; the rest go by display name. */
const MAX_NICKNAMES = 20;
const NO_NICKNAME = "";
const ROLE_OR_CHANNEL_MENTION = /<(?:@&|#)(\d+)>/g;
/** Each one takes a proof, and a message can be nothing but mentions. */
const MAX_CHANNEL_NAMES = 50;

/** Looks up the names that history lacks: nicknames, and those of mentioned roles and channels. */
export function nameFinder(discord: Discord) {
  const nicknames = new LRUCache<string, string, { guildId: string; userId: string }>({
    max: 100_000,
    ttl: 60 * 60_000,
    ignoreFetchAbort: true,
    async fetchMethod(_key, _stale, { context: { guildId, userId } }) {
      return (await discord.member(guildId, userId))?.nickname ?? NO_NICKNAME;
    },
  });
  const guilds = new LRUCache<string, GuildWithChannels>({
    max: 500,
    ttl: 60_000,
    ignoreFetchAbort: true,
    fetchMethod: (guildId) => discord.guild(guildId),
  });

  async function findMembers(guildId: string, authorIds: string[]) {
    const keyOf = (userId: string) => `${guildId}/${userId}`;
    const unknown = authorIds.filter((userId) => !nicknames.has(keyOf(userId)));
    await runSideBySide(unknown, (userId) =>
      nicknames.fetch(keyOf(userId), { context: { guildId, userId } }),
    );
    return new Map(authorIds.map((userId) => [userId, nicknames.get(keyOf(userId)) ?? NO_NICKNAME]));
  }

  async function findMentioned(subject: Subject, messages: APIMessage[]) {
    const ids = mentionedIds(messages);
    const guild = ids.length > 0 ? await guilds.fetch(subject.guild.id) : undefined;
    if (!guild) return {};
    return {
      roles: new Map(guild.roles.map(({ id, name }) => [id, name])),
      channels: channelNames(guild, subject, ids),
    };
  }

  return async function findNames(subject: Subject, messages: APIMessage[], ignored: ReadonlySet<string>) {
    const [members, mentioned] = await Promise.all([
      findMembers(subject.guild.id, mostActiveAuthors(messages, ignored)),
      findMentioned(subject, messages),
    ]);
    return { members, ...mentioned };
  };
}

function mostActiveAuthors(messages: APIMessage[], ignored: ReadonlySet<string>): string[] {
  const counts = new Map<string, number>();
  for (const { author, webhook_id } of messages) {
    if (webhook_id || author.bot || ignored.has(author.id)) continue;
    counts.set(author.id, (counts.get(author.id) ?? 0) + 1);
  }
  const ranked = [...counts].sort(([, a], [, b]) => b - a);
  return ranked.slice(0, MAX_NICKNAMES).map(([id]) => id);
}

function mentionedIds(messages: APIMessage[]): string[] {
  const mentions = messages
    .map(mentionable)
    .flatMap((text) => (text.includes("<") ? [...text.matchAll(ROLE_OR_CHANNEL_MENTION)] : []));
  return [...new Set(mentions.map(([, id = ""]) => id))];
}

/** Embeds, components and forwards can hold mentions too, at any depth. */
function mentionable({ content, embeds, components, message_snapshots: forwards }: APIMessage): string {
  const isPlain = !embeds.length && !components?.length && !forwards;
  return isPlain ? content : JSON.stringify([content, embeds, components, forwards]);
}

/** Discord hides a mentioned channel's name from those who can't view it, and so must a summary. */
function channelNames(guild: GuildWithChannels, { sources }: Subject, ids: string[]): Map<string, string> {
  const [first] = sources;
  // Whoever gets the summary can see every channel that it covers, so any one stands for its readers.
  const covered = guild.channels.get(first?.parent?.id ?? first?.id ?? "");
  const visible = ids
    .flatMap((id) => guild.channels.get(id) ?? [])
    .slice(0, MAX_CHANNEL_NAMES)
    .filter((mentioned) => covered && audienceCanRead(guild, covered, mentioned));
  return new Map([...sources, ...visible].map(({ id, name }) => [id, name]));
}

import type { APIMessage } from "discord.js";
import { LRUCache } from "lru-cache";
import { type Channel, type Discord, findLeaks, type GuildWithChannels } from "../../discord/index.ts";
import { runSideBySide } from "../../models/sections/index.ts";
import type { Subject } from "../requests/index.ts";

const ROLE_MENTION = /<@&(\d{1,20})>/g;
const CHANNEL_MENTION = /<#(\d{1,20})>/g;
/** Each one takes a proof, and a message can be nothing but mentions. */
const MAX_CHANNEL_NAMES = 50;
/** A guild's list of channels has no threads, so each costs a request. */
const MAX_THREAD_NAMES = 10;
const FRESH_MS = 60_000;

/** Looks up the names of mentioned roles, channels and threads. One that can't be had stays unknown. */
export function mentionFinder(discord: Discord) {
  const guilds = new LRUCache<string, GuildWithChannels>({
    max: 500,
    ttl: FRESH_MS,
    ignoreFetchAbort: true,
    fetchMethod: (guildId) => discord.guild(guildId),
  });
  /** Kept as long as the guild that they were read with, since each holds its channel's overwrites. */
  const threads = new WeakMap<GuildWithChannels, Map<string, Channel | undefined>>();

  async function findThreads(guild: GuildWithChannels, ids: string[]): Promise<Channel[]> {
    const known = threads.get(guild) ?? new Map<string, Channel | undefined>();
    threads.set(guild, known);
    const unknown = ids.filter((id) => !known.has(id)).slice(0, MAX_THREAD_NAMES);
    await runSideBySide(unknown, async (id) =>
      known.set(id, await discord.channel(id, guild).catch(unnamed)),
    );
    return ids.flatMap((id) => known.get(id) ?? []);
  }

  /** `sources` includes the threads that were read. */
  return async function findMentioned({ guild: { id: guildId }, sources }: Subject, messages: APIMessage[]) {
    const texts = messages.map(mentionable).filter((text) => text.includes("<"));
    const channels = new Map(sources.map(({ id, name }) => [id, name]));
    const ids = idsIn(texts, CHANNEL_MENTION)
      .filter((id) => !channels.has(id))
      .slice(0, MAX_CHANNEL_NAMES);
    const isNeeded = ids.length > 0 || idsIn(texts, ROLE_MENTION).length > 0;
    const guild = isNeeded ? await guilds.fetch(guildId).catch(unnamed) : undefined;
    if (!guild) return { channels };

    const listed = ids.flatMap((id) => guild.channels.get(id) ?? []);
    const unlisted = await findThreads(
      guild,
      ids.filter((id) => !guild.channels.has(id)),
    );
    // Discord hides a mentioned channel's name from those who can't view it, and so must a summary. Whoever gets
    // the summary can see every channel that it covers, so any one stands for its readers.
    const covered = guild.channels.get(sources[0]?.parent?.id ?? sources[0]?.id ?? "");
    for (const mentioned of [...listed, ...unlisted]) {
      if (covered && findLeaks(guild, covered, mentioned).length === 0)
        channels.set(mentioned.id, mentioned.name);
    }
    return { channels, roles: new Map(guild.roles.map(({ id, name }) => [id, name])) };
  };
}

/** A name isn't worth failing a summary for. */
const unnamed = () => undefined;

function idsIn(texts: string[], mention: RegExp): string[] {
  return [...new Set(texts.flatMap((text) => [...text.matchAll(mention)].map(([, id = ""]) => id)))];
}

/** Embeds, components and forwards can hold mentions too, at any depth. */
function mentionable({ content, embeds, components, message_snapshots: forwards }: APIMessage): string {
  const isPlain = !embeds.length && !components?.length && !forwards;
  return isPlain ? content : JSON.stringify([content, embeds, components, forwards]);
}

import { type APIChannel, type APIThreadChannel, ChannelType } from "discord.js";
import { formatNumber } from "../../base/wording.ts";
import { compareIds, type Discord, isFault, PAGE_SIZE, timeOf, timestamp } from "../../discord/index.ts";
import { runSideBySide } from "../../models/sections/index.ts";
import type { Overflow, Range, CoveredChannel, Subject } from "../requests/index.ts";
import { confirmBotCanRead, explainRefusal } from "./access.ts";
import { noLastMessage, tooManyMessages } from "./refusals.ts";
import { Selection } from "./selection.ts";

/** A channel of nothing but join notices would otherwise be read to its very start. */
const MAX_NOTICES_IN_A_ROW = 2000;
/** In all of a request's channels. With 100 messages that makes 30 pages; a longer read may skip twice its limit. */
const MAX_NOTICES = 2900;
const MAX_NAMED = 5;

/** Where the reading of a channel was given up. */
interface Stop {
  channelId: string;
  before: string;
  why: string;
}

export interface Reading {
  discord: Discord;
  subject: Subject;
  range: Range;
  overflow: Overflow;
  /** Threads among these are passed over. */
  excludedIds: readonly string[];
  signal?: AbortSignal;
  onProgress?: (messagesRead: number) => void;
}

/** Reads a range from channels and forums, and from their public threads, which share their permissions. */
export async function readHistory(reading: Reading) {
  const { discord, subject, range, overflow, excludedIds, signal, onProgress } = reading;
  const botId = await discord.botId();
  const selection = new Selection(range, botId);
  const visited = new Map(subject.sources.map((channel) => [channel.id, channel]));
  const maxNotices = Math.max(MAX_NOTICES, 2 * range.limit);
  const unfinished: Stop[] = [];
  let hasExcluded = false;

  /** Resolves to whether Discord showed any message at all. */
  async function readChannel(channelId: string): Promise<boolean> {
    let before = range.before;
    let notices = 0;
    do {
      signal?.throwIfAborted();
      const page = await discord.messages(channelId, { before });
      notices = selection.add(page) > 0 ? 0 : notices + page.length;
      // The asker's last message may yet turn up in another channel, and shorten the range.
      if (overflow === "refuse" && !range.afterAuthor && selection.size > range.limit)
        throw tooManyMessages();
      onProgress?.(selection.size);

      const oldest = page.at(-1);
      if (!oldest) return before !== range.before;
      if (page.length < PAGE_SIZE || compareIds(oldest.id, selection.floor) <= 0) return true;
      before = oldest.id;
    } while (notices < MAX_NOTICES_IN_A_ROW && selection.skipped < maxNotices);
    const why =
      notices < MAX_NOTICES_IN_A_ROW
        ? `${formatNumber(maxNotices)} notices`
        : `${formatNumber(MAX_NOTICES_IN_A_ROW)} notices in a row`;
    unfinished.push({ channelId, before, why });
    return true;
  }

  async function readThreads(candidates: APIChannel[]): Promise<void> {
    // The liveliest first, so that the floor rises early and the rest are skipped.
    const threads = candidates.filter(isPublicThread).sort((a, b) => compareIds(lastId(b), lastId(a)));
    await runSideBySide(threads, async (thread) => {
      const parent = visited.get(thread.parent_id ?? "");
      if (!parent || visited.has(thread.id) || !selection.reaches(lastId(thread))) return;
      const { id, name } = thread;
      if (excludedIds.includes(id)) {
        hasExcluded = true;
        return;
      }
      visited.set(id, { id, name, kind: "thread", parent, category: parent.category });
      await readChannel(id).catch((error: unknown) => {
        // It was deleted since it was listed.
        if (!isFault(error, "DISCORD_NOT_FOUND")) throw error;
      });
    });
  }

  async function readArchive({ id }: CoveredChannel): Promise<void> {
    let before: string | undefined;
    do {
      signal?.throwIfAborted();
      const page = await discord.archivedThreads(id, before);
      await readThreads(page.threads);
      before = page.has_more ? page.threads.at(-1)?.thread_metadata?.archive_timestamp : undefined;
      // A thread has no message newer than its archiving.
    } while (before && new Date(before) >= timeOf(selection.floor));
  }

  const withMessages = subject.sources.filter(({ kind }) => kind !== "forum");
  const showedMessages = await runSideBySide(withMessages, (channel) =>
    readChannel(channel.id).catch((error: unknown) =>
      explainRefusal(discord, subject.guild.id, channel, error),
    ),
  );
  const silent = withMessages.filter((_, index) => !showedMessages[index]);
  await confirmBotCanRead(discord, subject.guild.id, silent);

  const withThreads = subject.sources.filter(({ kind }) => kind === "text" || kind === "forum");
  const hasActive = subject.mayHaveActiveThreads && withThreads.length > 0;
  const active = hasActive ? await discord.activeThreads(subject.guild.id) : [];
  await readThreads([...active, ...selection.result().messages.flatMap(({ thread }) => thread ?? [])]);
  // For the everyday "last 100 messages", the threads above are enough, and a request is saved.
  const withArchives = withThreads.filter(({ kind }) => selection.hasStart || kind === "forum");
  await runSideBySide(withArchives, readArchive);

  const { messages, overflowed, foundAuthor } = selection.result();
  if (overflowed && overflow === "refuse") throw tooManyMessages();
  if (range.afterAuthor && !foundAuthor && !overflowed && unfinished.length === 0) throw noLastMessage();

  const notes = describeStops(unfinished);
  if (hasExcluded) notes.push("Threads that an admin has excluded are left out.");
  if (overflowed)
    notes.push(`Only the newest ${formatNumber(range.limit)} messages of the period are covered.`);
  return { messages, botId, channels: [...visited.values()], notes };
}

function describeStops(stops: Stop[]): string[] {
  const [newest] = stops.toSorted((a, b) => compareIds(b.before, a.before));
  if (!newest) return [];
  const mentions = stops.map(({ channelId }) => `<#${channelId}>`);
  const where = mentions.length > MAX_NAMED ? `${mentions.length} channels` : mentions.join(", ");
  const when = timestamp(timeOf(newest.before));
  return [
    `I stopped reading ${where} after ${newest.why}, at ${when}, so older messages there aren't covered.`,
  ];
}

function isPublicThread(channel: APIChannel): channel is APIThreadChannel {
  return channel.type === ChannelType.PublicThread || channel.type === ChannelType.AnnouncementThread;
}

const lastId = (thread: APIThreadChannel) => thread.last_message_id ?? thread.id;

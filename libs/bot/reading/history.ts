import { type APIChannel, type APIThreadChannel, ChannelType } from "discord.js";
import { formatNumber } from "../../base/wording.ts";
import { compareIds, type Discord, isFault, PAGE_SIZE, timeOf } from "../../discord/index.ts";
import { runSideBySide } from "../../models/sections/index.ts";
import type { Overflow, Range, CoveredChannel, Subject } from "../requests/index.ts";
import { confirmBotCanRead } from "./access.ts";
import { noLastMessage, tooManyMessages } from "./refusals.ts";
import { Selection } from "./selection.ts";

/** A channel of nothing but join notices would otherwise be read to its very start. */
const MAX_NOTICES_IN_A_ROW = 2000;
const MAX_NAMED = 5;

interface Reading {
  discord: Discord;
  subject: Subject;
  range: Range;
  overflow: Overflow;
  signal?: AbortSignal;
  onProgress?: (messagesRead: number) => void;
}

/** Reads a range from channels and forums, and from their public threads, which share their permissions. */
export async function readHistory({ discord, subject, range, overflow, signal, onProgress }: Reading) {
  const botId = await discord.botId();
  const selection = new Selection(range, botId);
  const visited = new Map(subject.sources.map((channel) => [channel.id, channel]));
  const unfinished: string[] = [];

  /** Resolves to whether Discord showed any message at all. */
  async function readChannel(channelId: string): Promise<boolean> {
    let before = range.before;
    let notices = 0;
    while (notices < MAX_NOTICES_IN_A_ROW) {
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
    }
    unfinished.push(`<#${channelId}>`);
    return true;
  }

  async function readThreads(candidates: APIChannel[]): Promise<void> {
    // The liveliest first, so that the floor rises early and the rest are skipped.
    const threads = candidates.filter(isPublicThread).sort((a, b) => compareIds(lastId(b), lastId(a)));
    await runSideBySide(threads, async (thread) => {
      const parent = visited.get(thread.parent_id ?? "");
      if (!parent || visited.has(thread.id) || !selection.reaches(lastId(thread))) return;
      const { id, name } = thread;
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
  const showedMessages = await runSideBySide(withMessages, ({ id }) => readChannel(id));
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

  const notes = unfinished.length > 0 ? [stoppedReading(unfinished)] : [];
  if (overflowed)
    notes.push(`Only the newest ${formatNumber(range.limit)} messages of the period are covered.`);
  return { messages, botId, channels: [...visited.values()], notes };
}

function stoppedReading(mentions: string[]): string {
  const where = mentions.length > MAX_NAMED ? `${mentions.length} channels` : mentions.join(", ");
  const notices = formatNumber(MAX_NOTICES_IN_A_ROW);
  return `I stopped reading ${where} after ${notices} notices in a row, so older messages there aren't covered.`;
}

function isPublicThread(channel: APIChannel): channel is APIThreadChannel {
  return channel.type === ChannelType.PublicThread || channel.type === ChannelType.AnnouncementThread;
}

const lastId = (thread: APIThreadChannel) => thread.last_message_id ?? thread.id;

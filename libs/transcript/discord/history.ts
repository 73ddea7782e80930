import { tellApart } from "../namesakes.ts";
import {
  type Channel,
  countSkip,
  type Guild,
  type Message,
  oldestFirst,
  type Skipped,
  type Transcript,
} from "../transcript.ts";
import { nameOf, type Names } from "./markup.ts";
import { behindStarter, isConversation, type ReadContext, readMessage } from "./message.ts";
import type { DiscordContents, DiscordMessage } from "./shape.ts";

export interface HistoryOptions extends Omit<ReadContext, "find"> {
  guild: Guild;
  channels: Channel[];
}

/** Turns messages from Discord's API, in any order and from any channels, into a transcript. */
export function fromDiscordMessages(history: readonly DiscordMessage[], options: HistoryOptions): Transcript {
  const byId = new Map(history.map(behindStarter).map((message) => [message.id, message]));
  const names = withDistinctMembers(byId.values(), options);
  const context = { ...options, names, find: (id: string) => byId.get(id) };

  const messages: Message[] = [];
  const skipped: Skipped = {};
  for (const message of byId.values()) {
    const outcome = readMessage(message, context);
    if (typeof outcome === "string") countSkip(skipped, outcome);
    else messages.push(outcome);
  }
  return { guild: options.guild, channels: options.channels, messages: messages.sort(oldestFirst), skipped };
}

/** Members who show under one name get their usernames too, as authors, in mentions and in quotes alike. */
function withDistinctMembers(history: Iterable<DiscordMessage>, { names, optedOut }: HistoryOptions): Names {
  const users = new Map<string, DiscordMessage["author"]>();
  function addUsersOf({ author, webhook_id, mentions }: DiscordMessage): void {
    if (optedOut?.has(author.id)) return;
    if (!webhook_id) users.set(author.id, author);
    for (const user of mentions ?? []) users.set(user.id, user);
  }
  for (const message of history) {
    addUsersOf(message);
    if (message.referenced_message) addUsersOf(message.referenced_message);
  }

  const members = [...users.values()].map((user) => ({ ...user, name: nameOf(user, names) }));
  const distinctName = tellApart(members);
  const distinct = members.map((member) => [member.id, distinctName(member)] as const);
  return { ...names, members: new Map([...(names?.members ?? []), ...distinct]) };
}

/**
 * Whether `history` shows that the Message Content intent is off. Discord then blanks every message
 * but the bot's own and those that mention it, and reports no error.
 */
export function lacksMessageContent(history: readonly DiscordMessage[], botId?: string): boolean {
  const isRestricted = (message: DiscordMessage) =>
    isConversation(message) &&
    message.author.id !== botId &&
    !message.mentions?.some((user) => user.id === botId) &&
    // Stickers need no intent, and usually come without words: they prove nothing either way.
    !(message.sticker_items?.length && !hasContent(message));
  const restricted = history.filter(isRestricted);
  const isBlank = (message: DiscordMessage) =>
    !hasContent(message) && !message.message_snapshots?.some((snapshot) => hasContent(snapshot.message));
  return restricted.length > 0 && restricted.every(isBlank);
}

function hasContent({ content, attachments, embeds, components, poll }: DiscordContents): boolean {
  return Boolean(content || attachments?.length || embeds?.length || components?.length || poll);
}

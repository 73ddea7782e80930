import { describeBody, opening } from "../body.ts";
import type { Author, Message, SkipReason } from "../transcript.ts";
import { bodyOf } from "./contents.ts";
import { nameOf, type Names, spellOut } from "./markup.ts";
import type { DiscordMessage } from "./shape.ts";

export const REPLY = 19;
const THREAD_STARTER = 21;
/** Its author is the member whom a rule caught, and its embed holds what they wrote. */
const AUTOMOD_ALERT = 24;
/** Plain messages, replies, the output of commands and alerts. Every other type is a notice from Discord itself. */
const CONVERSATION_TYPES = new Set([0, REPLY, 20, 23, AUTOMOD_ALERT]);
const QUOTE_LENGTH = 120;

export interface ReadContext {
  /** This bot's user id, so that it doesn't summarize its own summaries. */
  botId?: string;
  /** The ids of members whose messages are left out. */
  optedOut?: ReadonlySet<string>;
  names?: Names;
  /** The member whom the messages are read for. */
  reader?: { id: string; roleIds?: readonly string[] };
  /** For the times that members write with Discord's markup. */
  timeZone?: string;
  /** Finds another of the messages being read. */
  find: (id: string) => DiscordMessage | undefined;
}

export function isConversation({ type = 0 }: { type?: number }): boolean {
  return CONVERSATION_TYPES.has(type);
}

/** A thread's first message is only a pointer to the message that it was started from. */
export function behindStarter(message: DiscordMessage): DiscordMessage {
  return (message.type === THREAD_STARTER && message.referenced_message) || message;
}

export function readMessage(message: DiscordMessage, context: ReadContext): Message | SkipReason {
  if (!isConversation(message)) return "system";
  const exclusion = exclusionOf(message, context);
  if (exclusion) return exclusion;
  const text = textOf(message, context);
  if (!text) return "empty";

  const isReply = message.type === REPLY;
  return {
    id: message.id,
    channelId: message.channel_id,
    time: new Date(message.timestamp),
    author: authorOf(message, context),
    text: message.type === AUTOMOD_ALERT ? `[AutoMod alert] ${text}` : text,
    replyTo: isReply ? (message.message_reference?.message_id ?? undefined) : undefined,
    quote: isReply ? quoteOf(message.referenced_message, context) : undefined,
    reactions: message.reactions?.reduce((sum, reaction) => sum + reaction.count, 0),
    ...(context.reader && { toReader: addressingOf(message, context.reader) }),
  };
}

function addressingOf(
  message: DiscordMessage,
  reader: NonNullable<ReadContext["reader"]>,
): Message["toReader"] {
  const answered = message.type === REPLY ? message.referenced_message?.author : undefined;
  if ([answered, ...(message.mentions ?? [])].some((user) => user?.id === reader.id)) return "direct";
  const pingsRole = message.mention_roles?.some((id) => reader.roleIds?.includes(id));
  return message.mention_everyone || pingsRole ? "group" : undefined;
}

function exclusionOf({ author }: DiscordMessage, { botId, optedOut }: ReadContext): SkipReason | undefined {
  if (author.id === botId) return "own";
  return optedOut?.has(author.id) ? "opted-out" : undefined;
}

function textOf(message: DiscordMessage, context: ReadContext): string {
  const body = bodyOf(message);
  let mentioned = message.mentions ?? [];
  const forwarded = message.message_snapshots?.[0]?.message;
  if (forwarded) {
    // A forward doesn't name its author, who is known only if the original is among these messages.
    const original = context.find(message.message_reference?.message_id ?? "");
    body.forwarded = original && exclusionOf(original, context) ? { content: "" } : bodyOf(forwarded);
    mentioned = [...mentioned, ...(forwarded.mentions ?? [])];
  }
  return spellOut(describeBody(body), context.names, mentioned, context.timeZone);
}

/** A reply makes little sense alone, so if the message it answers is outside the range, its start is quoted. */
function quoteOf(parent: DiscordMessage | null | undefined, context: ReadContext): Message["quote"] {
  if (!parent || context.find(parent.id) || exclusionOf(parent, context)) return undefined;
  const text = opening(textOf(parent, context), QUOTE_LENGTH);
  return text ? { author: authorOf(parent, context).name, text } : undefined;
}

function authorOf(message: DiscordMessage, context: ReadContext): Author {
  const { author, webhook_id, application_id, content } = message;
  // A bridge posts people's words through a webhook: one id for them all, and each one's own name.
  const isRelayed = Boolean(webhook_id && webhook_id !== application_id && content);
  if (isRelayed) return { name: author.username, isBot: false };
  return { id: author.id, name: nameOf(author, context.names), isBot: author.bot ?? false };
}

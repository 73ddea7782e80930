import { count } from "../base/wording.ts";

export interface Author {
  id?: string;
  name: string;
  isBot: boolean;
}

export interface Message {
  /** CSV and TXT exports have no ids. */
  id?: string;
  channelId?: string;
  time: Date;
  author: Author;
  /** Never empty. Mentions are names, and whatever came with the message is described on lines of its own. */
  text: string;
  /** The id of the message that this one answers. */
  replyTo?: string;
  /** The start of the message that this one answers, if that is not in the transcript. */
  quote?: { author: string; text: string };
  /** How many reactions it got, of all kinds together. */
  reactions?: number;
  /** In a transcript read for one member: it mentions or answers them, or pings a group that they are in. */
  toReader?: "direct" | "group";
}

export interface Channel {
  id?: string;
  name: string;
  category?: string;
  topic?: string;
  /** Set for a thread or a forum post. */
  parent?: { id?: string; name: string };
}

export interface Guild {
  id?: string;
  name?: string;
}

export type SkipReason = "system" | "own" | "opted-out" | "empty" | "unreadable";
export type Skipped = Partial<Record<SkipReason, number>>;

/** A conversation, wherever it was read from. */
export interface Transcript {
  guild: Guild;
  channels: Channel[];
  /** Oldest first. */
  messages: Message[];
  skipped: Skipped;
}

const SKIP_WORDS: [reason: SkipReason, one: string, many: string][] = [
  ["opted-out", "message from a member who opted out", "messages from members who opted out"],
  ["system", "system notice", "system notices"],
  ["own", "message from this bot", "messages from this bot"],
  ["empty", "empty message", "empty messages"],
  ["unreadable", "unreadable message", "unreadable messages"],
];

export function countSkip(skipped: Skipped, reason: SkipReason): void {
  skipped[reason] = (skipped[reason] ?? 0) + 1;
}

/** For example, "3 system notices, 1 empty message". */
export function describeSkipped(skipped: Skipped): string | undefined {
  const phrases = SKIP_WORDS.flatMap(([reason, one, many]) => {
    const number = skipped[reason];
    return number ? [count(number, one, many)] : [];
  });
  return phrases.length > 0 ? phrases.join(", ") : undefined;
}

/** Orders by time, and within one millisecond by id. Messages that tie keep their order. */
export function oldestFirst(a: Message, b: Message): number {
  const apart = a.time.getTime() - b.time.getTime();
  if (apart !== 0 || !a.id || !b.id || a.id === b.id) return apart;
  return a.id.length - b.id.length || (a.id < b.id ? -1 : 1);
}

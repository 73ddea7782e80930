import { type Message, oldestFirst, type SkipReason } from "../transcript.ts";
import type { Part } from "./part.ts";

const minuteOf = (time: Date) => Math.floor(time.getTime() / 60_000);

/** Formats differ in what they call a member, and TXT has no seconds. */
export const looseKeyOf = ({ time, text }: Message) => `${minuteOf(time)} ${text}`;
const exactKeyOf = ({ time, author, text }: Message) => `${time.getTime()} ${author.name} ${text}`;

/** Exports of one channel often overlap. This gives each message once, oldest first. */
export function messagesOnce(parts: Part[]): Message[] {
  const messages = byChannel(parts).flatMap((ofChannel) => {
    if (ofChannel.length === 1) return ofChannel[0]?.messages ?? [];
    // Of two copies the first is kept: JSON says the most, and the export that ends later has the edits.
    const lists = ofChannel
      .toSorted((a, b) => Number(b.format === "json") - Number(a.format === "json") || b.to - a.to)
      .map((part) => part.messages);
    const withIds = onceEach(lists.filter(hasIds), ({ id, channelId }) => `${channelId} ${id}`);
    const without = ofChannel.map((part) => part.messages).filter((list) => !hasIds(list));
    if (without.length === 0) return withIds;
    const isMixed = new Set(ofChannel.map((part) => part.format)).size > 1;
    return onceEach([withIds, ...without], isMixed ? looseKeyOf : exactKeyOf);
  });
  return messages.sort(oldestFirst).filter(isNoRepeat);
}

export function skipsOnce(parts: Part[]): SkipReason[] {
  return byChannel(parts)
    .flatMap((ofChannel) => {
      const isMixed = new Set(ofChannel.map((part) => part.format)).size > 1;
      return onceEach(
        ofChannel.map((part) => part.skips),
        ({ time, reason }) => `${isMixed ? minuteOf(time) : time.getTime()} ${reason}`,
      );
    })
    .map(({ reason }) => reason);
}

const hasIds = (messages: Message[]) => messages.every((message) => message.id);

function byChannel(parts: Part[]): Part[][] {
  const channels = new Map<string | undefined, Part[]>();
  for (const part of parts) {
    if (!channels.get(part.channelId)?.push(part)) channels.set(part.channelId, [part]);
  }
  return [...channels.values()];
}

/** Someone may say "ok" twice in a minute, so a key is kept as often as the list with the most of it has it. */
function onceEach<Item>(lists: Item[][], keyOf: (item: Item) => string): Item[] {
  const kept = new Map<string, number>();
  return lists.flatMap((list) => {
    const seen = new Map<string, number>();
    return list.filter((item) => {
      const key = keyOf(item);
      const nth = (seen.get(key) ?? 0) + 1;
      seen.set(key, nth);
      if (nth <= (kept.get(key) ?? 0)) return false;
      kept.set(key, nth);
      return true;
    });
  });
}

/** Pages of the API overlap within one file, and a thread's export repeats the message that it started from. */
function isNoRepeat(message: Message, index: number, messages: Message[]): boolean {
  const previous = messages[index - 1];
  return !message.id || message.id !== previous?.id || message.text !== previous.text;
}

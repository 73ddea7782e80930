import type { Channel, Message } from "../transcript.ts";
import type { Part } from "./part.ts";
import { looseKeyOf } from "./repeats.ts";

/** Works out which parts are of one channel, and gives their messages its id. */
export function assignChannels(parts: Part[]): Channel[] {
  const channels = new Map<Channel, Part[]>();
  const byId = new Map<string, Channel>();
  const byName = new Map<string, Channel>();
  // Those that say the most go first, so that the others can join them.
  for (const part of parts.toSorted((a, b) => certaintyOf(b) - certaintyOf(a))) {
    // The API's messages each say where they are from.
    if (!part.channel && part.messages[0]?.channelId) continue;
    const own = part.channel ?? { name: stemOf(part.fileName) };
    const path = part.channel ? pathOf(part.guild?.name, own) : seriesOf(own.name);
    let channel = own.id ? byId.get(own.id) : byName.get(path);
    if (!own.id) channel ??= sharingAMessage(part, channels);
    channel ??= own;
    if (own.id) byId.set(own.id, channel);
    byName.set(path, channel);
    if (!channels.get(channel)?.push(part)) channels.set(channel, [part]);
  }

  for (const [index, [channel, itsParts]] of [...channels].entries()) {
    // Messages are kept apart by their channel's id. One that is not a number is never made a link.
    if (channels.size > 1) channel.id ??= `export-${index + 1}`;
    for (const part of itsParts) {
      part.channelId = channel.id;
      for (const message of part.messages) message.channelId ??= channel.id;
    }
  }
  // A file's name tells channels apart, but is too weak a guess to choose prompts by.
  return channels.size > 1 || parts.some((part) => part.channel) ? [...channels.keys()] : [];
}

function certaintyOf({ channel }: Part): number {
  return channel?.id ? 2 : channel ? 1 : 0;
}

/** A thread in JSON has no category. */
function pathOf(guild: string | undefined, { category, parent, name }: Channel): string {
  return JSON.stringify([guild, parent?.name ?? category, name]);
}

function stemOf(fileName = "stdin"): string {
  return fileName.replace(/(?: \[part \d+\])?\.\w+$/, "");
}

/** `help-1`, `help-2` and `help (3)` are one series. */
function seriesOf(stem: string): string {
  return stem.replaceAll(/[\d\s()_.-]|part(?=.?\d)/gi, "");
}

/**
 * For a part that doesn't name its channel, or as in 2019, its category.
 * If two exports overlap, one of them has the other's first message.
 */
function sharingAMessage(part: Part, channels: Map<Channel, Part[]>): Channel | undefined {
  const has = ({ messages }: Part, first: Message | undefined) =>
    messages.some((message) => message.text === first?.text && looseKeyOf(message) === looseKeyOf(first));
  const overlaps = (other: Part) => has(other, part.messages[0]) || has(part, other.messages[0]);
  for (const [channel, others] of channels) {
    const mayBeIt =
      !part.channel || (part.channel.name === channel.name && !part.channel.category !== !channel.category);
    if (mayBeIt && others.some(overlaps)) return channel;
  }
  return undefined;
}

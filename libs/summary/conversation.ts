import { Failure } from "../base/failure.ts";
import type { Message, Transcript } from "../transcript/index.ts";
import { markerOf } from "./markers.ts";
import { prepare } from "./prepare.ts";
import type { Coverage, Note } from "./types.ts";

/**
 * A transcript as every engine reads it: without pasted secrets, with a name for each person, and in an order that
 * gives each message its marker.
 */
export class Conversation {
  /** Channel by channel, and oldest first in each: talk from several channels makes no sense interleaved. */
  readonly messages: readonly Message[];
  readonly coverage: Coverage;
  readonly topic: string | undefined;
  /** An IANA name. Every time is written in it. */
  readonly timeZone: string;
  /** What was changed in the messages. */
  readonly notes: Note[];
  /** What a model is told of a message, by its index. */
  readonly labels = new Map<number, string>();
  readonly #guildId: string | undefined;
  readonly #channelNames = new Map<string | undefined, string>();
  readonly #threadTitle: string | undefined;
  readonly #repliedTo = new Map<string, string | undefined>();

  constructor(original: Transcript, timeZone = "UTC") {
    const { transcript, notes } = prepare(original);
    this.notes = notes;
    this.topic = transcript.channels[0]?.topic;
    this.timeZone = timeZone;
    this.coverage = coverageOf(transcript);
    this.#guildId = transcript.guild.id;

    const channels = groupByChannel(transcript.messages);
    this.messages = channels.size > 1 ? [...channels.values()].flat() : transcript.messages;
    if (channels.size > 1)
      for (const id of channels.keys()) this.#channelNames.set(id, nameOf(id, transcript));
    else this.#threadTitle = threadTitleOf(transcript);

    for (const { replyTo } of this.messages) if (replyTo) this.#repliedTo.set(replyTo, undefined);
    for (const [index, { id }] of this.messages.entries()) {
      if (id && this.#repliedTo.has(id)) this.#repliedTo.set(id, markerOf(index));
    }
  }

  /** Undefined when there is only one channel, whose name would add nothing. */
  channelOf(message: Message): string | undefined {
    return this.#channelNames.get(message.channelId);
  }

  /** The same, or the title of a lone thread or forum post, which often holds the question. */
  headingOf(message: Message): string | undefined {
    return this.#threadTitle ?? this.channelOf(message);
  }

  /** The marker of the message that this one answers, if that is in the conversation. */
  parentOf({ replyTo }: Message): string | undefined {
    return replyTo && this.#repliedTo.get(replyTo);
  }

  /** Undefined for a message from an export without ids. */
  jumpLinkTo({ channelId, id }: Message): string | undefined {
    const path = `${this.#guildId}/${channelId}/${id}`;
    return /^(?:\d+|@me)\/\d+\/\d+$/.test(path) ? `https://discord.com/channels/${path}` : undefined;
  }
}

function threadTitleOf(transcript: Transcript): string | undefined {
  const { channels, messages } = transcript;
  const thread = channels.find(
    ({ id, parent }) => parent && (channels.length === 1 || id === messages[0]?.channelId),
  );
  return thread && nameOf(thread.id, transcript);
}

function nameOf(channelId: string | undefined, { channels }: Transcript): string {
  const channel = channels.find(({ id }) => id === channelId);
  if (channel) return channel.parent ? `${channel.parent.name} › ${channel.name}` : channel.name;
  // The message that a thread was started from is in the thread's parent.
  return (
    channels.find(({ parent }) => parent?.id === channelId)?.parent?.name ?? channelId ?? "unknown-channel"
  );
}

function groupByChannel(messages: readonly Message[]): Map<string | undefined, Message[]> {
  const channels = new Map<string | undefined, Message[]>();
  for (const message of messages) {
    const channel = channels.get(message.channelId);
    if (channel) channel.push(message);
    else channels.set(message.channelId, [message]);
  }
  return channels;
}

function coverageOf({ messages, skipped }: Transcript): Coverage {
  const [first] = messages;
  const last = messages.at(-1);
  if (!first || !last) {
    throw new Failure({
      kind: "input",
      code: "NO_MESSAGES",
      message: "There are no messages to summarize.",
      suggestion: "Choose a longer range, or another channel.",
    });
  }
  // By name, because everyone behind a bridge has the same id.
  const participants = new Set<string>();
  for (const { author } of messages) participants.add(author.name);
  return {
    messageCount: messages.length,
    participantCount: participants.size,
    from: first.time,
    to: last.time,
    skipped,
  };
}

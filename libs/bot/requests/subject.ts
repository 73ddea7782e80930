import { ChannelType } from "discord.js";
import { z } from "zod";
import {
  type Channel,
  governingChannel,
  type Guild,
  isForum,
  isThread,
  isVoice,
  snowflake,
} from "../../discord/index.ts";

const named = z.object({ id: snowflake, name: z.string() });

const coveredChannel = named.extend({
  kind: z.enum(["text", "voice", "thread", "forum"]),
  /** A thread's channel. */
  parent: named.optional(),
  category: z.string().optional(),
});

/** What is to be summarized, with the names that were known when it was asked, so nobody looks them up again. */
export const subject = z.object({
  guild: named,
  /** The channels and categories that were asked for. */
  chosen: z.array(named.extend({ isCategory: z.boolean() })),
  /** The channels to read. Queued jobs fix the name of this field. A catch-up's are chosen when it runs. */
  sources: z.array(coveredChannel),
  /** What prompts are chosen by. Several channels have no one name, and perhaps no one category. */
  place: z.object({
    channel: named.optional(),
    category: z.string().optional(),
    topic: z.string().optional(),
  }),
  /** False when those channels are known to have no active thread, which saves asking for them. */
  mayHaveActiveThreads: z.boolean(),
  notes: z.array(z.string()),
});

export type Subject = z.output<typeof subject>;
export type CoveredChannel = z.output<typeof coveredChannel>;

export function subjectOf(
  guild: Guild,
  chosen: readonly Channel[],
  covered: readonly Channel[],
  notes: readonly string[],
): Subject {
  return {
    guild: nameOf(guild),
    chosen: chosen.map((channel) => ({ ...nameOf(channel), isCategory: isCategory(channel) })),
    sources: covered.map(toCoveredChannel),
    place: placeOf(chosen),
    mayHaveActiveThreads: true,
    notes: [...notes],
  };
}

const nameOf = ({ id, name }: Channel | Guild) => ({ id, name });
const isCategory = ({ type }: Channel) => type === ChannelType.GuildCategory;

function categoryOf(channel: Channel): Channel | undefined {
  if (isCategory(channel)) return channel;
  const { parent } = governingChannel(channel);
  // A category that is hidden from the bot comes with a false name.
  return parent?.overwrites ? parent : undefined;
}

function toCoveredChannel(channel: Channel): CoveredChannel {
  const basics = { ...nameOf(channel), category: categoryOf(channel)?.name };
  if (isThread(channel)) return { ...basics, kind: "thread", parent: nameOf(governingChannel(channel)) };
  if (isForum(channel)) return { ...basics, kind: "forum" };
  return { ...basics, kind: isVoice(channel) ? "voice" : "text" };
}

function placeOf(chosen: readonly Channel[]): Subject["place"] {
  const category = onlyOne(chosen.map(categoryOf))?.name;
  const channel = onlyOne(chosen.map(governingChannel));
  if (!channel || isCategory(channel)) return { category };
  return { channel: nameOf(channel), category, topic: channel.topic };
}

function onlyOne([first, ...others]: (Channel | undefined)[]): Channel | undefined {
  return others.every((other) => other?.id === first?.id) ? first : undefined;
}

import { count } from "../base/wording.ts";
import { estimatePiece, estimateTokens } from "../models/index.ts";
import { splitIntoSections, splitText, type Unit } from "../models/sections/index.ts";
import { formatTime, type Message } from "../transcript/index.ts";
import type { Conversation } from "./conversation.ts";
import { markerOf, withoutMarkers } from "./markers.ts";

/** Something for the model to read: a message, or the summary of a run of them. */
export interface Passage extends Unit {
  text: string;
  /** Written above it, unless the passage before has the same one. */
  heading?: string;
  /** Written after its marker, by the same rule. Messages that are minutes apart share the first one's time. */
  time?: string;
  /** The messages it stands for, counted from 1. */
  first: number;
  last: number;
}

const LINE_BREAKS = /[\n\r\v\f\x85\u2028\u2029]+/g;
/** Most text has neither a line break nor a bracket, and one scan for both is the cheapest way to learn that. */
const NEEDS_CARE = /[\n\r\v\f\x85\u2028\u2029[【［〔（]/;
/** The best of all pauses. */
export const NEW_CHANNEL = Number.MAX_SAFE_INTEGER;
/** A date and time cost more tokens than many messages do, so they are written only once they have moved this far. */
const TIME_STEP_MS = 30 * 60_000;
const DATE_LENGTH = "2025-03-12 ".length;

/** What a passage may take beyond its size, when it is parted from the one before and so needs its date. */
export const TIME_TOKENS = estimateTokens(" 2025-03-12 09:07 ");

/** Only a marker starts a line: the further lines of a message are indented, so that its text can't forge one. */
export function passagesOf(conversation: Conversation): Passage[] {
  let shown = { time: "", at: 0 };
  return conversation.messages.map((message, index, messages) => {
    const channel = conversation.headingOf(message);
    const heading = channel && `Channel: #${quoted(channel, " ")}`;
    const { text, tokens } = lineOf(message, index, conversation);
    const pause = pauseBefore(message, messages[index - 1]);

    const before = pause === NEW_CHANNEL ? undefined : shown.time;
    const [time, at] = [formatTime(message.time, conversation.timeZone), message.time.getTime()];
    if (!isSameDay(time, before) || Math.abs(at - shown.at) >= TIME_STEP_MS) shown = { time, at };
    const change = timeAfter(before, shown.time);

    let size = tokens + 1 + (change ? estimateTokens(` ${change}`) : 0);
    if (heading && pause === NEW_CHANNEL) size += estimateTokens(heading) + 1;
    return { text, heading, time: shown.time, size, pause, first: index + 1, last: index + 1 };
  });
}

function isSameDay(time: string, other: string | undefined): boolean {
  return other?.startsWith(time.slice(0, DATE_LENGTH)) ?? false;
}

/** As much of `time` as is news to someone who has read `before`. */
function timeAfter(before: string | undefined, time: string): string {
  if (time === before) return "";
  return `${isSameDay(time, before) ? time.slice(DATE_LENGTH) : time} `;
}

function lineOf(
  message: Message,
  index: number,
  conversation: Conversation,
): { text: string; tokens: number } {
  const { author, reactions } = message;
  const parent = conversation.parentOf(message);
  let speaker = quoted(author.name, " ");
  if (author.isBot) speaker += " (bot)";
  if (parent) speaker += ` (replying to ${parent})`;
  if (conversation.labels.has(index)) speaker += ` (${conversation.labels.get(index)})`;
  const applause = reactions ? ` (${count(reactions, "reaction")})` : "";
  const head = `[${markerOf(index)}] ${speaker}:`;
  const said = quoted(textWithQuote(message), "\n  ");
  // Counting the joined line would make V8 copy it, and so double the memory that a large export takes.
  return {
    text: `${head} ${said}${applause}`,
    tokens: estimatePiece(head + applause) + estimatePiece(said),
  };
}

/** What the model reads of a message: its text, and the quote of what it answers. */
export function textWithQuote({ text, quote }: Message): string {
  return quote ? `${text}\n(replying to ${quote.author}: “${quote.text}”)` : text;
}

function quoted(text: string, lineBreak: string): string {
  return NEEDS_CARE.test(text) ? withoutMarkers(text.replaceAll(LINE_BREAKS, lineBreak)) : text;
}

function pauseBefore(message: Message, previous: Message | undefined): number {
  if (!previous || previous.channelId !== message.channelId) return NEW_CHANNEL;
  const silence = message.time.getTime() - previous.time.getTime();
  // A reply carries on from what came before, however late it is.
  return message.replyTo ? silence / 10 : silence;
}

export function joinPassages(passages: readonly Passage[]): string {
  return passages
    .map(({ heading, time, text }, index) => {
      const previous = passages[index - 1];
      const isNew = heading !== previous?.heading;
      const change = time && timeAfter(isNew ? undefined : previous?.time, time);
      const line = change ? text.replace("] ", `] ${change}`) : text;
      return heading && isNew ? `${heading}\n${line}` : line;
    })
    .join("\n");
}

export function sizeOf(passages: readonly Passage[]): number {
  return passages.reduce((sum, passage) => sum + passage.size, 0);
}

export function groupToFit(passages: readonly Passage[], room: number): Passage[][] {
  return splitIntoSections(passages, room).map(({ start, end }) => passages.slice(start, end));
}

/** Cuts each message that is longer than `room` into pieces, all under the message's marker. */
export function cutToFit(passages: Passage[], room: number): Passage[] {
  const fits = (passage: Passage) => passage.size <= room;
  return passages.every(fits)
    ? passages
    : passages.flatMap((passage) => (fits(passage) ? passage : cut(passage, room)));
}

function cut(passage: Passage, room: number): Passage[] {
  // Half, since tokens are not spread evenly over a text.
  const pieces = splitText(passage.text, (passage.text.length * room) / passage.size / 2);
  return pieces.map((piece, index) => {
    const text = index === 0 ? piece : `[${markerOf(passage.first - 1)}] (continued) ${piece}`;
    const size = estimateTokens(text) + 1;
    return index === 0
      ? { ...passage, text, size: size + TIME_TOKENS }
      : { ...passage, text, size, pause: -NEW_CHANNEL };
  });
}

export function rangeOf(passages: readonly Passage[]): { first: number; last: number } {
  return { first: passages[0]?.first ?? 0, last: passages.at(-1)?.last ?? 0 };
}

import type { Message } from "../../transcript/index.ts";
import type { Conversation } from "../conversation.ts";
import type { Point } from "./points.ts";

const NEIGHBOURS = 2;
const MAX_REPLY_CHAIN = 3;
/** A point that cites more than this sums up a whole discussion, and isn't judged by part of it. */
const MAX_CITED = 200;

/** The places of the messages that a point cites. None if they are too many to judge it by. */
export function citedBy({ ranges }: Point): number[] {
  if (ranges.reduce((sum, { first, last }) => sum + last - first + 1, 0) > MAX_CITED) return [];
  return ranges.flatMap(({ first, last }) =>
    Array.from({ length: last - first + 1 }, (_, step) => first + step),
  );
}

/** Adds what a reader would see on following a citation: the messages around it, and what it replies to. */
export function withContext(cited: number[], conversation: Conversation): Message[] {
  const { messages } = conversation;
  const places = new Set<number>();
  for (const place of cited) {
    for (let near = place - NEIGHBOURS; near <= place + NEIGHBOURS; near++)
      if (messages[near]?.channelId === messages[place]?.channelId) places.add(near);
    for (let step = 0, message = messages[place]; message && step < MAX_REPLY_CHAIN; step++) {
      const parent = Number(conversation.parentOf(message)?.slice(1)) - 1;
      message = messages[parent];
      if (message) places.add(parent);
    }
  }
  return [...places].sort((a, b) => a - b).flatMap((place) => messages[place] ?? []);
}

import { HOUR_MS } from "../base/durations.ts";
import type { Conversation } from "./conversation.ts";
import { markedMessagesOf } from "./extract.ts";
import { extractConversations, MAX_MESSAGES } from "./extractive/index.ts";
import { indexOfMarker } from "./markers.ts";
import { NEW_CHANNEL, type Passage } from "./passages.ts";

/**
 * Rates the pause before each message by how few conversations go on across it, and then by its length, so that a
 * question and its answer are read in one section. A transcript too long to untangle keeps to the length alone.
 */
export async function pauseBetweenConversations(
  passages: Passage[],
  conversation: Conversation,
  signal?: AbortSignal,
): Promise<Passage[]> {
  if (passages.length > MAX_MESSAGES) return passages;
  const changes = new Map<number, number>();
  for (const { markers } of await extractConversations(markedMessagesOf(conversation), signal)) {
    const indexes = markers.map(indexOfMarker);
    const [first, last] = [Math.min(...indexes), Math.max(...indexes)];
    if (first < last) changes.set(first + 1, 1).set(last + 1, -1);
  }
  let underWay = 0;
  return passages.map((passage, index) => {
    underWay += changes.get(index) ?? 0;
    if (passage.pause === NEW_CHANNEL) return passage;
    const silence = Math.max(0, passage.pause);
    return { ...passage, pause: silence / (silence + HOUR_MS) - underWay };
  });
}

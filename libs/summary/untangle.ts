import type { Message, Transcript } from "../transcript/index.ts";
import { Conversation } from "./conversation.ts";
import { markedMessagesOf } from "./extract.ts";
import { extractConversations } from "./extractive/index.ts";
import { indexOfMarker } from "./markers.ts";

/**
 * Sorts every message into one conversation, within its channel. Titles are members' own words as plain text, without
 * spoilers, and the messages are as every engine reads them: without secrets. Time and memory grow with the transcript.
 */
export async function findConversations(
  transcript: Transcript,
  signal?: AbortSignal,
): Promise<{ title: string; messages: Message[] }[]> {
  if (transcript.messages.length === 0) return [];
  const whole = new Conversation(transcript);
  const outlines = await extractConversations(markedMessagesOf(whole), signal);
  return outlines.map(({ title, markers }) => ({
    title,
    messages: markers.flatMap((marker) => whole.messages[indexOfMarker(marker)] ?? []),
  }));
}

import type { Conversation } from "./conversation.ts";
import { markedMessagesOf } from "./extract.ts";
import { findForReader } from "./extractive/index.ts";
import { indexOfMarker } from "./markers.ts";
import type { SummaryRequest } from "./types.ts";

/** Tells a model which messages concern the reader. It can't know their roles, and sees one section at a time. */
export async function labelForReader(
  conversation: Conversation,
  { task, signal }: SummaryRequest,
): Promise<void> {
  if (task?.kind !== "catchup") return;
  const { calls, joined } = await findForReader(markedMessagesOf(conversation, task.reader.id), signal);
  for (const marker of calls) conversation.labels.set(indexOfMarker(marker), "to the reader");
  for (const marker of joined) conversation.labels.set(indexOfMarker(marker), "in the reader's conversation");
}

import { Failure } from "../base/failure.ts";
import { fingerprintOf, type Step } from "../models/provenance/index.ts";
import type { Conversation } from "./conversation.ts";
import { extractAnswer, extractCatchUp, extractSummary, type MarkedMessage } from "./extractive/index.ts";
import { indexOfMarker, markerOf, withoutMarkers } from "./markers.ts";
import type { Draft, Note, SummaryRequest } from "./types.ts";

const WHAT_IT_DOES = "quotes key messages as they were written, and can't follow a prompt or translate";

export const EXTRACTIVE_NOTE: Note = {
  code: "extractive",
  message: `Made without a language model: the extractive engine ${WHAT_IT_DOES}.`,
};

/** Failures that end by themselves. Any other needs somebody to act, and a fallback would hide it. */
const FALLBACKS: Record<string, Note["code"]> = {
  MODEL_UNAVAILABLE: "provider-down",
  MODEL_RATE_LIMITED: "provider-down",
  MODEL_CREDIT_SPENT: "budget-spent",
  REQUEST_OVER_BUDGET: "budget-spent",
  GUILD_BUDGET_SPENT: "budget-spent",
  BUDGET_SPENT: "budget-spent",
  BUDGET_SHARE_SPENT: "budget-spent",
  BUDGET_UNKNOWN: "budget-spent",
};

/** Says why the extractive engine stands in for the model, if this is a failure that it may stand in for. */
export function fallbackNote(error: unknown): Note | undefined {
  if (!(error instanceof Failure)) return undefined;
  const code = FALLBACKS[error.code];
  return code && { code, message: `${error.message} The extractive engine stood in: it ${WHAT_IT_DOES}.` };
}

export function markedMessagesOf(conversation: Conversation, readerId?: string): MarkedMessage[] {
  return conversation.messages.map((message, index) => ({
    marker: markerOf(index),
    author: withoutMarkers(message.author.name),
    isBot: message.author.isBot,
    text: withoutMarkers(message.text),
    time: message.time,
    replyTo: conversation.parentOf(message),
    reactions: message.reactions,
    channel: conversation.channelOf(message),
    toReader: readerId && message.author.id === readerId ? "own" : message.toReader,
  }));
}

/** The answer with no model: the best matches, quoted with their markers, or a sentence that says there are none. */
export function quoteAnswer(conversation: Conversation, question: string, signal?: AbortSignal) {
  return extractAnswer(markedMessagesOf(conversation), question, signal);
}

export async function extract(
  conversation: Conversation,
  request: SummaryRequest,
  note: Note,
): Promise<Draft> {
  const { text, untangled } = await quote(conversation, request);
  const step: Step = {
    name: "extract",
    model: "extractive",
    fingerprint: fingerprintOf(text),
    input_tokens: 0,
    output_tokens: 0,
    cost_usd: 0,
    cached: false,
    cut_short: false,
    range: { first: 1, last: conversation.messages.length },
  };
  return { text, model: "extractive", notes: [note], steps: [step], untangled };
}

async function quote(
  conversation: Conversation,
  { task, resolution, signal }: SummaryRequest,
): Promise<Pick<Draft, "text" | "untangled">> {
  if (task?.kind === "ask") return { text: (await quoteAnswer(conversation, task.question, signal)).text };
  if (task?.kind === "catchup")
    return { text: await extractCatchUp(markedMessagesOf(conversation, task.reader.id), signal) };

  const messages = markedMessagesOf(conversation);
  const { type } = resolution.context;
  const { text, conversations, openQuestions } = await extractSummary(messages, {
    type,
    timeZone: conversation.timeZone,
    signal,
  });
  const idOf = (marker: string) => conversation.messages[indexOfMarker(marker)]?.id ?? marker;
  const untangled = {
    conversations: conversations.map(({ title, markers }) => ({ title, messageIds: markers.map(idOf) })),
    openQuestions: openQuestions.map(idOf),
  };
  return { text, untangled };
}

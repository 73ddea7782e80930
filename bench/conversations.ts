import { createReadStream } from "node:fs";
import { Conversation } from "../libs/summary/conversation.ts";
import { markedMessagesOf } from "../libs/summary/extract.ts";
import { extractSummary, type MarkedMessage, type Outline } from "../libs/summary/extractive/index.ts";
import { readExport } from "../libs/transcript/index.ts";
import { type LabelledMessage, readIrc } from "./irc.ts";
import { oneToOne } from "./overlap.ts";

const RECENT_MS = 15 * 60_000;

/** The rule to beat: join the person you mention, or else your own last message within 15 minutes. */
function baseline(messages: readonly MarkedMessage[]): number[] {
  const latest = new Map<string, { label: number; time: number }>();
  return messages.map(({ author, text, time }, index) => {
    const [own, now] = [latest.get(author), time!.getTime()];
    const mentioned = [...latest].find(([name]) =>
      `${text} `
        .split(/[,:!?]? /)
        .join(" ")
        .includes(`@${name} `),
    )?.[1];
    const label = (mentioned ?? (own && now - own.time <= RECENT_MS ? own : undefined))?.label ?? index;
    latest.set(author, { label, time: now });
    return label;
  });
}

function labelsOf(messages: readonly MarkedMessage[], conversations: Outline[]) {
  const labels = new Map(
    conversations.flatMap(({ markers }, label) => markers.map((marker) => [marker, label])),
  );
  return messages.map(({ marker }) => labels.get(marker));
}

const shareOf = (results: boolean[]) => results.filter(Boolean).length / results.length;

/** By the labels: a message with a question mark, after which nobody else writes in its conversation. */
const isOpen = ({ text, author, conversation }: LabelledMessage, index: number, all: LabelledMessage[]) =>
  text.includes("?") &&
  !all.slice(index).some((later) => later.conversation === conversation && later.author !== author);

/** For each pair of quotes under one topic, whether they are from one conversation. */
function pairsIn(summary: string, messages: LabelledMessage[]): boolean[] {
  const topics = summary.split(/^### /m)[1]?.split("\n\n") ?? [];
  return topics.flatMap((topic) => {
    const quoted = messages.filter(({ marker }) => topic.includes(`[${marker}]`));
    return quoted.flatMap((one, index) =>
      quoted.slice(0, index).map((other) => one.conversation === other.conversation),
    );
  });
}

/** Scores the untangling and the open questions on labelled stretches of a busy channel. */
export async function benchIrc(path: string) {
  const samples = await readIrc(path);
  const total = samples.flat().length;
  const overlap = { extractive: 0, baseline: 0 };
  const [precision, recall, pairs]: [boolean[], boolean[], boolean[]] = [[], [], []];
  for (const messages of samples) {
    const { text, conversations, openQuestions } = await extractSummary(messages);
    const truth = messages.map(({ conversation }) => conversation);
    overlap.extractive += (oneToOne(truth, labelsOf(messages, conversations)) * messages.length) / total;
    overlap.baseline += (oneToOne(truth, baseline(messages)) * messages.length) / total;

    const open = messages.filter(isOpen).map(({ marker }) => marker);
    precision.push(...openQuestions.map((marker) => open.includes(marker)));
    recall.push(...open.map((marker) => openQuestions.includes(marker)));
    pairs.push(...pairsIn(text, messages));
  }
  return {
    messages: total,
    one_to_one: overlap,
    open_questions: { labelled: recall.length, precision: shareOf(precision), recall: shareOf(recall) },
    quotes_that_belong_together: shareOf(pairs),
  };
}

/**
 * How often a reply in a Discord export lands with its parent when the links are hidden. Putting everything in one
 * conversation would score 100%, so the number of conversations and the size of the largest stand beside it.
 */
export async function benchReplies(path: string) {
  const { transcript } = await readExport(createReadStream(path));
  const messages = markedMessagesOf(new Conversation(transcript));
  const hidden = messages.map((message) => ({ ...message, replyTo: undefined }));
  const replies = messages
    .map(({ replyTo }, index) => ({ index, parent: messages.findIndex(({ marker }) => marker === replyTo) }))
    .filter(({ parent }) => parent >= 0);

  const score = (labels: unknown[]) => ({
    with_parent: shareOf(replies.map(({ index, parent }) => labels[index] === labels[parent])),
    conversations: new Set(labels).size,
    largest: Math.max(...labels.map((label) => labels.filter((other) => other === label).length)),
  });
  const { conversations } = await extractSummary(hidden);
  return {
    replies: replies.length,
    extractive: score(labelsOf(hidden, conversations)),
    baseline: score(baseline(hidden)),
  };
}

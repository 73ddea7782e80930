import { estimateTokens } from "../models/index.ts";
import type { Conversation } from "./conversation.ts";
import { markedMessagesOf } from "./extract.ts";
import { extractAnswer, searchMessages } from "./extractive/index.ts";
import { indexOfMarker } from "./markers.ts";
import { cutToFit, type Passage, passagesOf } from "./passages.ts";

/** With less room than this, a piece of a message would say nothing. */
const MIN_PIECE_TOKENS = 50;

/**
 * What a model should read to answer a question, best first, and nothing if no message matches. Each group is a match
 * with the talk around it, in the order it was said. No message is in two, and joined they fit in `maxTokens`.
 */
export async function findPassages(
  conversation: Conversation,
  question: string,
  { maxTokens, signal }: { maxTokens: number; signal?: AbortSignal },
): Promise<Passage[][]> {
  const matches = await searchMessages(markedMessagesOf(conversation), question, signal);
  const unused: (Passage | undefined)[] = passagesOf(conversation);
  const groups: Passage[][] = [];
  let room = maxTokens;

  for (const indexes of matches.map((markers) => markers.map(indexOfMarker))) {
    const [match, ...context] = indexes.map((index) => unused[index]);
    if (!match) continue;
    let left = room - estimateTokens(match.heading ?? "") - 1;
    // The best match is cut rather than left out.
    const [lead] = groups.length === 0 && left >= MIN_PIECE_TOKENS ? cutToFit([match], left) : [match];
    if (!lead || lead.size > left) continue;

    const group: Passage[] = [];
    for (const passage of [lead, ...context]) {
      if (!passage || passage.size > left || passage.heading !== lead.heading) continue;
      group.push(passage);
      left -= passage.size;
      unused[passage.first - 1] = undefined;
    }
    groups.push(group.sort((a, b) => a.first - b.first));
    room = left;
  }
  return groups;
}

/** The answer with no model: the best matches, quoted with their markers, or a sentence that says there are none. */
export function quoteAnswer(conversation: Conversation, question: string, signal?: AbortSignal) {
  return extractAnswer(markedMessagesOf(conversation), question, signal);
}

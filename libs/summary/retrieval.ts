import { count, formatNumber } from "../base/wording.ts";
import { estimateTokens } from "../models/index.ts";
import type { Conversation } from "./conversation.ts";
import { markedMessagesOf } from "./extract.ts";
import { searchMessages } from "./extractive/index.ts";
import { indexOfMarker } from "./markers.ts";
import { cutToFit, type Passage, passagesOf, sizeOf, TIME_TOKENS } from "./passages.ts";
import type { Note } from "./types.ts";

/** A question is asked in passing, so however large the model's context, it costs no more than this. */
const MAX_QUESTION_TOKENS = 16_000;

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
  // Any of them may be parted from the one before, and then needs its date.
  const unused: (Passage | undefined)[] = passagesOf(conversation).map((passage) => ({
    ...passage,
    size: passage.size + TIME_TOKENS,
  }));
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

/**
 * What one call reads to answer a question, in the order it was said: everything if that fits, or else the best
 * matches, with a note that says so.
 */
export async function choosePassages(
  conversation: Conversation,
  question: string,
  { room, signal }: { room: number; signal?: AbortSignal },
): Promise<{ passages: Passage[]; notes: Note[] }> {
  const maxTokens = Math.min(room, MAX_QUESTION_TOKENS);
  const all = passagesOf(conversation);
  if (sizeOf(all) <= maxTokens) return { passages: all, notes: [] };

  const matches = (await findPassages(conversation, question, { maxTokens, signal })).flat();
  // The question may be in another language than the chat, or ask for nothing in particular.
  const passages = matches.length > 0 ? matches.sort((a, b) => a.first - b.first) : lastToFit(all, maxTokens);
  const read = `${formatNumber(new Set(passages.map(({ first }) => first)).size)} of the ${count(all.length, "message")}`;
  const message =
    matches.length > 0
      ? `The model read only the passages that match the question best: ${read}.`
      : `No passages match the question's words, so the model read only the last ${read}.`;
  return { passages, notes: [{ code: "passages", message }] };
}

function lastToFit(passages: Passage[], maxTokens: number): Passage[] {
  const pieces = cutToFit(passages, maxTokens);
  let left = maxTokens;
  return pieces.slice(pieces.findLastIndex(({ size }) => (left -= size) < 0) + 1);
}

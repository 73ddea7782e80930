import { asksBack, leansBack, rambles, reallyAsks } from "./cues.ts";
import { asks } from "./posts.ts";
import type { Post, Sentence } from "./types.ts";

/** Someone who is mentioned within this many messages of asking was most likely answered, wherever that was sorted. */
const LOOKAHEAD = 8;

/** The messages that ask something, and after which nobody else writes in their conversation. */
export function openQuestionsIn(conversation: readonly Post[], posts: readonly Post[]): Post[] {
  const asker = conversation.at(-1)?.message.author;
  const isMentionedAfter = ({ position, message: { channel } }: Post) =>
    posts
      .slice(position + 1, position + 1 + LOOKAHEAD)
      .some(({ message }) => message.channel === channel && message.text.includes(`@${asker} `));
  return conversation
    .slice(conversation.findLastIndex(({ message }) => message.author !== asker) + 1)
    .filter(({ message, replies }) => !message.isBot && replies.length === 0)
    .filter(asks)
    .filter((post) => !isMentionedAfter(post));
}

/** The message's question, if it can be understood alone. One that its author talks on from is mostly rhetorical. */
export function clearQuestionIn({ sentences }: Post): Sentence[] {
  return sentences.slice(-2).filter(isClear).slice(0, 1);
}

const isClear = ({ isQuestion, terms, text }: Sentence) =>
  isQuestion &&
  terms.length >= 3 &&
  reallyAsks(text) &&
  !rambles(text) &&
  !leansBack(text) &&
  !asksBack(text);

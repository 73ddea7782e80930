import { asksBack, leansBack, rambles, reallyAsks, soundsLikeAnswer } from "./cues.ts";
import { minutesBetween } from "./posts.ts";
import type { Post, Sentence } from "./types.ts";

/** How many later messages are searched for an answer that isn't marked as a reply. */
const LOOKAHEAD = 12;
const PROMPT_MINUTES = 12 * 60;

/** The message's question, if nobody seems to have taken it up. In doubt, a question counts as answered. */
export function openQuestionsIn(post: Post, posts: readonly Post[]): Sentence[] {
  if (post.replies.length > 0 || post.message.isBot) return [];
  // A question that its author talks on from is mostly rhetorical.
  const question = post.sentences.slice(-2).find(isClearQuestion);
  if (!question) return [];

  const later = posts
    .slice(post.position + 1, post.position + 1 + LOOKAHEAD)
    .filter(({ message }) => message.channel === post.message.channel);
  return wasTakenUp(question, later) ? [] : [question];
}

const isClearQuestion = ({ isQuestion, terms, text }: Sentence) =>
  isQuestion &&
  terms.length >= 3 &&
  reallyAsks(text) &&
  !rambles(text) &&
  !leansBack(text) &&
  !asksBack(text);

function wasTakenUp({ post, terms }: Sentence, later: Post[]): boolean {
  const { author } = post.message;
  const isAskers = (other: Post | undefined) => other?.message.author === author;

  return later
    .filter((other) => !isAskers(other))
    .some((other, index) => {
      const { text } = other.message;
      if (text.includes(`@${author}`)) return true;
      // A reply to the asker's next message often answers both.
      if (other.parent) return isAskers(other.parent) && other.parent.position > post.position;

      const shared = terms.filter((term) => other.terms.has(term)).length;
      const comesNext = index === 0 && minutesBetween(post, other) < PROMPT_MINUTES;
      if (!comesNext) return shared >= 2;
      const changesSubject = other.terms.size >= 3 || other.sentences.some(({ isQuestion }) => isQuestion);
      return (
        shared >= 1 || soundsLikeAnswer(text) || !changesSubject || isAskers(later[later.indexOf(other) + 1])
      );
    });
}

import { assents, makesProposal, statesDecision } from "./cues.ts";
import { minutesBetween } from "./posts.ts";
import type { Post, Sentence } from "./types.ts";

/** How many later messages may hold the assent to a proposal, if it isn't marked as a reply. */
const LOOKAHEAD = 2;
const PROMPT_MINUTES = 12 * 60;

/** What a message says was decided, and what it proposes if another member then agrees. */
export function decisionsIn(post: Post, posts: readonly Post[]): Sentence[] {
  return post.sentences.filter(
    ({ text, isQuestion }) =>
      !isQuestion && (statesDecision(text) || (makesProposal(text) && wasAgreedTo(post, posts))),
  );
}

function wasAgreedTo(post: Post, posts: readonly Post[]): boolean {
  const { author, channel } = post.message;
  const next = posts
    .slice(post.position + 1, post.position + 1 + LOOKAHEAD)
    .filter((other) => !other.parent && minutesBetween(post, other) < PROMPT_MINUTES);
  return [...post.replies, ...next].some(
    ({ message }) => message.author !== author && message.channel === channel && assents(message.text),
  );
}

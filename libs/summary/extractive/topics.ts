import type { Analysis } from "./analysis.ts";
import type { Pace } from "./pace.ts";
import { divide } from "./parts.ts";
import { attention, minutesBetween } from "./posts.ts";
import type { Post, Vector } from "./types.ts";
import { profile, ranked, similarity, sum } from "./vectors.ts";

/** Conversations this alike are one subject that came up again. */
const SAME_TOPIC = 0.3;
const MIN_CONVERSATION_LIMIT = 14;

/** A topic with less than this share of the leading one's weight is an aside. */
const MIN_SHARE = 0.05;
const PERIODS = 30;

export interface Topic {
  posts: Post[];
  /** How much was said, by how many, and how it was received. */
  weight: number;
}

function weigh(posts: Post[]): Topic {
  const said = sum(posts, (post) => Math.sqrt(Math.min(post.terms.size, 80)) * attention(post) ** 1.5);
  const voices = new Set(posts.map(({ message }) => message.author)).size;
  return { posts, weight: said * Math.log(1 + voices) };
}

/** The weightiest subjects, weightiest first. */
export async function findTopics(
  { posts, rarity, conversations }: Analysis,
  count: number,
  pace: Pace,
): Promise<Topic[]> {
  const maxLength = Math.max(MIN_CONVERSATION_LIMIT, Math.ceil((1.5 * posts.length) / count));
  const parts: Post[][] = [];
  for (const conversation of conversations)
    parts.push(...(await divide(conversation, rarity, maxLength, pace)));

  const groups: { posts: Post[]; subject: Vector }[] = [];
  for (const conversation of ranked(parts.map(weigh), ({ weight }) => weight).slice(0, count * 6)) {
    await pace();
    const subject = profile(conversation.posts, rarity);
    const group = groups.find(
      (known) =>
        known.posts.length + conversation.posts.length <= maxLength &&
        similarity(known.subject, subject) >= SAME_TOPIC,
    );
    if (group) group.posts = [...group.posts, ...conversation.posts].sort((a, b) => a.position - b.position);
    else groups.push({ posts: conversation.posts, subject });
  }

  const topics = ranked(
    groups.map((group) => weigh(group.posts)),
    ({ weight }) => weight,
  );
  const least = (topics[0]?.weight ?? 0) * MIN_SHARE;
  return spreadOverTime(
    topics.filter(({ weight }) => weight > least),
    posts,
  ).slice(0, count);
}

/** Marks a topic down for each weightier one from the same days, so that one busy week can't stand for a year. */
function spreadOverTime(topics: Topic[], posts: readonly Post[]): Topic[] {
  const nearby = minutesBetween(posts[0], posts.at(-1)) / PERIODS;
  return ranked(topics, (topic) => {
    const weightier = topics.slice(0, topics.indexOf(topic));
    const neighbors = weightier.filter(
      (other) => Math.abs(minutesBetween(other.posts[0], topic.posts[0])) < nearby,
    );
    return topic.weight / (1 + neighbors.length);
  });
}

import { mapPaced, type Pace } from "./pace.ts";
import { minutesBetween } from "./posts.ts";
import type { Post } from "./types.ts";
import { profile, type Rarity, similarity } from "./vectors.ts";

/** A pause is this many of the chat's usual gaps, within these bounds. */
const PAUSE = { gaps: 15, minMinutes: 30, maxMinutes: 120 };

/** After a pause, a message belongs to what came before only if it uses the same words. After a silence, it never does. */
const SILENCE_MINUTES = 3 * 24 * 60;
const SAME_SUBJECT = 0.08;

/** A reply later than this starts a new conversation. */
const REVIVAL_MINUTES = 10 * 24 * 60;

/** Messages compared on each side of a possible break. */
const WINDOW = 10;

/** Groups messages by replies and pauses, and cuts groups longer than `maxLength` where their words change. */
export async function findConversations(
  posts: readonly Post[],
  rarity: Rarity,
  maxLength: number,
  pace: Pace,
): Promise<Post[][]> {
  const conversationOf = new Map<Post | undefined, Post[]>();
  const latestIn = new Map<string | undefined, Post>();

  const pauseMinutes = pauseIn(posts);

  function continues(post: Post, previous: Post, conversation: Post[]): boolean {
    const minutes = minutesBetween(previous, post);
    if (minutes < pauseMinutes) return true;
    if (minutes > SILENCE_MINUTES) return false;
    return similarity(profile([post], rarity), profile(conversation.slice(-WINDOW), rarity)) >= SAME_SUBJECT;
  }

  for (const post of posts) {
    await pace();
    const previous = latestIn.get(post.message.channel);
    const current = conversationOf.get(previous);
    const carriesOn = previous && current && continues(post, previous, current);
    const answers =
      post.parent && minutesBetween(post.parent, post) < REVIVAL_MINUTES ? post.parent : undefined;
    const conversation = conversationOf.get(answers) ?? (carriesOn ? current : []);
    conversation.push(post);
    conversationOf.set(post, conversation);
    latestIn.set(post.message.channel, post);
  }

  const parts: Post[][] = [];
  async function divide(conversation: Post[]): Promise<void> {
    if (conversation.length <= maxLength) return void parts.push(conversation);
    const cut = await weakestJoin(conversation, rarity, maxLength, pace);
    await divide(conversation.slice(0, cut));
    await divide(conversation.slice(cut));
  }
  for (const conversation of new Set(conversationOf.values())) await divide(conversation);
  return parts;
}

function pauseIn(posts: readonly Post[]): number {
  const gaps = posts.map((post, index) => minutesBetween(posts[index - 1], post)).sort((a, b) => a - b);
  const usual = gaps[gaps.length >> 1] ?? 0;
  return Math.min(Math.max(usual * PAUSE.gaps, PAUSE.minMinutes), PAUSE.maxMinutes);
}

async function weakestJoin(posts: Post[], rarity: Rarity, maxLength: number, pace: Pace): Promise<number> {
  const window = Math.min(Math.max(WINDOW, Math.floor(maxLength / 4)), 4 * WINDOW);
  const cohesionAt = (index: number) => {
    const before = posts.slice(Math.max(0, index - window), index);
    const after = posts.slice(index, index + window);
    const next = posts[index];
    const pause = Math.max(0, minutesBetween(posts[index - 1], next));
    const shared = similarity(profile(before, rarity), profile(after, rarity));
    return (shared + (next?.parent ? 0.3 : 0.05)) / Math.log(Math.E + pause);
  };

  // Cutting only in the middle half keeps the recursion shallow, and a stride keeps each level cheap.
  const first = Math.ceil(posts.length / 4);
  const stride = Math.ceil(posts.length / 200);
  const places = Array.from(
    { length: Math.ceil(posts.length / 2 / stride) },
    (_, step) => first + step * stride,
  );
  const cohesions = await mapPaced(places, pace, cohesionAt);
  return places[cohesions.indexOf(Math.min(...cohesions))] ?? first;
}

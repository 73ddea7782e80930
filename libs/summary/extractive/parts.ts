import { mapPaced, type Pace } from "./pace.ts";
import { minutesBetween } from "./posts.ts";
import type { Post } from "./types.ts";
import { profile, type Rarity, similarity } from "./vectors.ts";

/** Messages compared on each side of a possible break. */
const WINDOW = 10;

/** Cuts a conversation that is longer than `maxLength` where its words change. */
export async function divide(
  posts: Post[],
  rarity: Rarity,
  maxLength: number,
  pace: Pace,
): Promise<Post[][]> {
  if (posts.length <= maxLength) return [posts];
  const cut = await weakestJoin(posts, rarity, maxLength, pace);
  return [
    ...(await divide(posts.slice(0, cut), rarity, maxLength, pace)),
    ...(await divide(posts.slice(cut), rarity, maxLength, pace)),
  ];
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

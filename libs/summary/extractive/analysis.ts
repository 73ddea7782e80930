import type { Pace } from "./pace.ts";
import { readPosts } from "./posts.ts";
import type { MarkedMessage, Post } from "./types.ts";
import { untangle } from "./untangling/index.ts";
import { type Rarity, rarityIn } from "./vectors.ts";

/** What the engine knows of a chat before it writes anything. */
export interface Analysis {
  posts: Post[];
  rarity: Rarity;
  /** Each post is in exactly one. */
  conversations: Post[][];
}

export async function analyze(messages: readonly MarkedMessage[], pace: Pace): Promise<Analysis> {
  const posts = await readPosts(messages, pace);
  const rarity = rarityIn(posts);
  return { posts, rarity, conversations: await untangle(posts, rarity, pace) };
}

import { attention } from "./posts.ts";
import type { Post } from "./types.ts";
import { ranked } from "./vectors.ts";

const MAX_LINK_LENGTH = 200;

/** Reaction pictures, uploads whose addresses expire, and jumps to other messages. */
const NOT_A_SOURCE =
  /^https?:\/\/([\w-]+\.)*(tenor\.com|giphy\.com|discordapp\.(com|net)|discord\.com\/channels)\//;

export interface SharedLink {
  url: string;
  post: Post;
}

/** The links that were shared most often or got the most notice, at most one from each message. */
export function notableLinks(posts: readonly Post[], count: number): SharedLink[] {
  const links = new Map<string, SharedLink & { score: number }>();
  for (const post of posts) {
    for (const url of new Set(post.links)) {
      if (url.length > MAX_LINK_LENGTH || NOT_A_SOURCE.test(url)) continue;
      const link = links.get(url) ?? { url, post, score: 0 };
      link.score += attention(post) + (post.terms.size > 0 ? 0.2 : 0);
      links.set(url, link);
    }
  }

  const best = new Map<Post, SharedLink>();
  for (const link of ranked(links.values(), ({ score }) => score)) {
    if (best.size < count && !best.has(link.post)) best.set(link.post, link);
  }
  return [...best.values()].sort((a, b) => a.post.position - b.post.position);
}

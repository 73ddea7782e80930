import { attention } from "./posts.ts";
import type { Link, Post } from "./types.ts";
import { ranked } from "./vectors.ts";

const MAX_LINK_LENGTH = 200;

/** Reaction pictures, uploads whose addresses expire, and jumps to other messages. */
const NOT_WORTH_LISTING =
  /^https?:\/\/([\w-]+\.)*(tenor\.com|giphy\.com|discordapp\.(com|net)|discord\.com\/channels)\//;

export interface SharedLink {
  url: string;
  post: Post;
  caption: string | undefined;
}

/** The nearest sentence before the link that says something, or the first after it, or else the page's own words. */
function captionOf({ sentences, links, preview }: Post, { sentence }: Link): string | undefined {
  const nearestFirst = [...sentences.slice(0, sentence + 1).reverse(), ...sentences.slice(sentence + 1)];
  const said = nearestFirst.slice(0, 3).find(({ terms }) => terms.length >= 2);
  return said?.text ?? (preview && links.length === 1 ? `(preview) ${preview}` : undefined);
}

/** The links that were shared most often or got the most notice, at most one from each message. */
export function notableLinks(posts: readonly Post[], count: number): SharedLink[] {
  const pages = new Map<string, SharedLink & { score: number }>();
  for (const post of posts) {
    for (const link of post.links) {
      const { url } = link;
      if (url.length > MAX_LINK_LENGTH || NOT_WORTH_LISTING.test(url)) continue;
      const address = url.replace(/\/?(#.*)?$/, "");
      const page = pages.get(address) ?? { url, post, caption: captionOf(post, link), score: 0 };
      // A link is less the point of a message that holds much else.
      const prominence = 1 / Math.log2(1 + post.links.length + post.sentences.length / 4);
      page.score += (page.score > 0 ? 0.3 : 1) * attention(post) ** 2 * prominence * (page.caption ? 1 : 0.6);
      pages.set(address, page);
    }
  }

  const best = new Map<Post, SharedLink>();
  for (const page of ranked(pages.values(), ({ score }) => score)) {
    if (best.size < count && !best.has(page.post)) best.set(page.post, page);
  }
  return [...best.values()].sort((a, b) => a.post.position - b.post.position);
}

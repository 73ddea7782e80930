import { statesDecision } from "./cues.ts";
import { notableLinks } from "./links.ts";
import { linkLine, quote, section, topicHeading } from "./markdown.ts";
import { Picker } from "./picker.ts";
import { minutesBetween, readPosts } from "./posts.ts";
import { openQuestions } from "./questions.ts";
import { shortlist } from "./shortlist.ts";
import { Titler } from "./titles.ts";
import { findTopics, type Topic } from "./topics.ts";
import type { MarkedMessage, Post, Sentence } from "./types.ts";
import { rarityIn, sum } from "./vectors.ts";

const DETAILED = { topics: 5, quotes: 11, decisions: 4, questions: 3, links: 3 };
const SIZES = new Map([
  ["brief", { topics: 3, quotes: 6, decisions: 3, questions: 2, links: 2 }],
  ["comprehensive", { topics: 10, quotes: 30, decisions: 10, questions: 6, links: 8 }],
]);

/** However large the size, a summary quotes no more than this share of what was said. */
const MAX_SHARE = 0.35;
const DAY_MINUTES = 24 * 60;

const sentencesOf = (posts: readonly Post[]) => posts.flatMap(({ sentences }) => sentences);

/** Topics, decisions, open questions and links in the members' own sentences, as Markdown that cites `[m12]`. */
export function extractSummary(
  messages: readonly MarkedMessage[],
  { type = "" }: { type?: string } = {},
): string {
  const size = SIZES.get(type) ?? DETAILED;
  const { posts, lexicon } = readPosts(shortlist(messages));
  const sentences = sentencesOf(posts);
  const rarity = rarityIn(posts);
  const picker = new Picker(posts, rarity);

  // These go first, so that a topic can't use up a sentence that belongs under their headings.
  const decided = sentences.filter(({ text, isQuestion }) => !isQuestion && statesDecision(text));
  const decisions = picker.pick(decided, posts, size.decisions);
  const questions = picker.pick(openQuestions(posts), posts, size.questions);
  const links = notableLinks(posts, size.links);
  const isNoCaption = ({ text }: Sentence) => links.every(({ caption }) => caption !== text);

  const quotes = Math.min(size.quotes, Math.ceil(sentences.length * MAX_SHARE));
  const topics = findTopics(posts, rarity, Math.min(size.topics, Math.ceil(quotes / 2)));
  const show = {
    dates: minutesBetween(posts[0], posts.at(-1)) > DAY_MINUTES,
    channel: new Set(posts.map(({ message }) => message.channel)).size > 1,
  };
  const titler = new Titler(lexicon, rarity);
  const topicBlocks = shareOut(topics, quotes)
    .map(({ posts, count }) => {
      const title = titler.title(posts);
      return {
        posts,
        title,
        picks: picker.pick(sentencesOf(posts).filter(isNoCaption), posts, count, title.terms),
      };
    })
    .filter(({ picks }) => picks.length > 0)
    .sort((a, b) => (a.posts[0]?.position ?? 0) - (b.posts[0]?.position ?? 0))
    .map(({ posts, title, picks }) =>
      [topicHeading(title.text, posts, show), ...picks.map(quote)].join("\n"),
    );

  const sections = [
    section("Topics", topicBlocks.length > 0 ? [topicBlocks.join("\n\n")] : []),
    section("Decisions", decisions.map(quote)),
    section("Open questions", questions.map(quote)),
    section("Links", links.map(linkLine)),
  ];
  return sections.filter(Boolean).join("\n\n") || smallTalk(posts);
}

/** Gives each topic one quote, and the rest by weight. */
function shareOut(topics: Topic[], quotes: number): { posts: Post[]; count: number }[] {
  const total = sum(topics, ({ weight }) => Math.sqrt(weight));
  const spare = quotes - topics.length;
  return topics.map(({ posts, weight }) => ({
    posts,
    count: 1 + Math.round((spare * Math.sqrt(weight)) / total),
  }));
}

/** For a chat with no subject at all, such as greetings or pictures. */
function smallTalk(posts: readonly Post[]): string {
  const latest = posts.slice(-3).map((post): Pick<Sentence, "post" | "text"> => ({
    post,
    text: post.sentences[0]?.text ?? "(no text)",
  }));
  return ["No topic stands out.", section("Latest messages", latest.map(quote))].filter(Boolean).join("\n\n");
}

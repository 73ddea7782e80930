import { type Analysis, analyze } from "./analysis.ts";
import { listConversations, type Outline } from "./conversations.ts";
import { decisionsIn } from "./decisions.ts";
import { notableLinks } from "./links.ts";
import { linkLine, quote, section, topicHeading } from "./markdown.ts";
import { mapPaced, type Pace, runPaced } from "./pace.ts";
import { Picker } from "./picker.ts";
import { minutesBetween } from "./posts.ts";
import { clearQuestionIn, openQuestionsIn } from "./questions.ts";
import { shortlist } from "./shortlist.ts";
import { Titler } from "./titles.ts";
import { findTopics, type Topic } from "./topics.ts";
import type { MarkedMessage, Post, Sentence } from "./types.ts";
import { sum } from "./vectors.ts";

const BRIEF = { topics: 3, quotes: 6, decisions: 3, questions: 2, links: 2 };
const DETAILED = { topics: 5, quotes: 11, decisions: 4, questions: 3, links: 3 };
const COMPREHENSIVE = { topics: 10, quotes: 30, decisions: 10, questions: 6, links: 8 };
type Size = typeof DETAILED;

/** A brief summary of fewer messages than this shrinks with them. */
const FULL_BRIEF_MESSAGES = 120;

/** However large the size, a summary quotes no more than this share of what was said. */
const MAX_SHARE = 0.35;
const DAY_MINUTES = 24 * 60;

const sentencesOf = (posts: readonly Post[]) => posts.flatMap(({ sentences }) => sentences);

interface QuotedTopic {
  title: string;
  posts: Post[];
  picks: Sentence[];
}

interface Options {
  type?: string;
  timeZone?: string;
  signal?: AbortSignal;
}

export interface Extract {
  /** Topics, decisions, open questions and links in the members' own sentences, as Markdown that cites `[m12]`. */
  text: string;
  conversations: Outline[];
  /** The markers of all the questions that nobody took up, of which `text` has the clearest. */
  openQuestions: string[];
}

export function extractSummary(
  messages: readonly MarkedMessage[],
  { type = "", timeZone = "UTC", signal }: Options = {},
): Promise<Extract> {
  return runPaced(async (pace) => {
    const analysis = await analyze(shortlist(messages), pace);
    const open = analysis.conversations
      .flatMap((talk) => openQuestionsIn(talk, analysis.posts))
      .sort((a, b) => a.position - b.position);
    return {
      text: await write(analysis, open, sizeOf(type, messages.length), timeZone, pace),
      conversations: await listConversations(analysis, pace),
      openQuestions: open.map(({ message }) => message.marker),
    };
  }, signal);
}

function sizeOf(type: string, messageCount: number): Size {
  if (type !== "brief") return type === "comprehensive" ? COMPREHENSIVE : DETAILED;
  const scale = Math.min(1, Math.sqrt(messageCount / FULL_BRIEF_MESSAGES));
  return {
    topics: BRIEF.topics,
    quotes: Math.ceil(BRIEF.quotes * scale),
    decisions: Math.ceil(BRIEF.decisions * scale),
    questions: Math.ceil(BRIEF.questions * scale),
    links: Math.floor(BRIEF.links * scale),
  };
}

async function write(
  analysis: Analysis,
  open: Post[],
  size: Size,
  timeZone: string,
  pace: Pace,
): Promise<string> {
  const { posts, rarity } = analysis;
  const picker = new Picker(posts, rarity, pace);

  // These go first, so that a topic can't use up a sentence that belongs under their headings.
  const decided = await mapPaced(posts, pace, (post) => decisionsIn(post, posts));
  const decisions = await picker.pick(decided.flat(), posts, size.decisions);
  const questions = await picker.pick(open.flatMap(clearQuestionIn), posts, size.questions);
  const links = notableLinks(posts, size.links);
  const isNoCaption = ({ text }: Sentence) => links.every(({ caption }) => caption !== text);

  const quotes = Math.min(size.quotes, Math.ceil(sentencesOf(posts).length * MAX_SHARE));
  const topics = await findTopics(analysis, Math.min(size.topics, Math.ceil(quotes / 2)), pace);
  const titler = new Titler(posts, rarity, pace);
  const quoted: QuotedTopic[] = [];
  for (const { posts, count } of shareOut(topics, quotes)) {
    const picks = await picker.pick(sentencesOf(posts).filter(isNoCaption), posts, count);
    if (picks.length > 0) quoted.push({ title: await titler.title(posts, picks), posts, picks });
  }

  const sections = [
    topicsSection(quoted, posts, timeZone),
    section("Decisions", decisions.map(quote)),
    section("Open questions", questions.map(quote)),
    section("Links", links.map(linkLine)),
  ];
  return sections.filter(Boolean).join("\n\n") || smallTalk(posts);
}

function topicsSection(topics: QuotedTopic[], all: readonly Post[], timeZone: string): string {
  const spansDays = minutesBetween(all[0], all.at(-1)) > DAY_MINUTES;
  const show = {
    dates: spansDays ? new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone }) : undefined,
    channel: new Set(all.map(({ message }) => message.channel)).size > 1,
  };
  const blocks = topics
    .toSorted((a, b) => (a.posts[0]?.position ?? 0) - (b.posts[0]?.position ?? 0))
    .map(({ title, posts, picks }) => [topicHeading(title, posts, show), ...picks.map(quote)].join("\n"));
  return section("Topics", blocks.length > 0 ? [blocks.join("\n\n")] : []);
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

import { count } from "../../base/wording.ts";
import { type Analysis, analyze } from "./analysis.ts";
import { channelHeading, excerpt, quote, section, topicHeading } from "./markdown.ts";
import { type Pace, runPaced } from "./pace.ts";
import { Picker } from "./picker.ts";
import { asks, attention } from "./posts.ts";
import { readWhole } from "./prose.ts";
import { Titler } from "./titles.ts";
import type { MarkedMessage, Post } from "./types.ts";
import { groupBy } from "./untangling/index.ts";
import { ranked, sum } from "./vectors.ts";

const MAX_CALLS = 20;
const CONVERSATIONS = { listed: 5, quotes: 3 };
const ELSEWHERE = { channels: 8, quotes: 8, quotesEach: 3 };

/** The three parts of a catch-up. No post is in two, and none is the reader's own. */
interface Parts {
  /** What mentions or answers the reader. */
  calls: Post[];
  /** What else was said in each conversation that they were in. */
  joined: Post[][];
  rest: Post[];
}

const isOwn = ({ message }: Post) => message.toReader === "own";
const channelOf = ({ message }: Post) => message.channel;

function divide({ posts, conversations }: Analysis): Parts {
  const called = new Set(posts.filter((post) => post.message.toReader && !isOwn(post)));
  for (const conversation of conversations) {
    for (const [index, post] of conversation.entries()) {
      // Many answer a question without using Reply.
      const previous = conversation[index - 1];
      const asked = previous && isOwn(previous) && asks(previous);
      if (!isOwn(post) && (post.parent ? isOwn(post.parent) : asked)) called.add(post);
    }
  }
  // Being named brings the reader into a conversation. A ping for everyone doesn't.
  const isIn = (talk: Post[]) => talk.some((post) => isOwn(post) || post.message.toReader === "direct");
  const others = (talk: Post[]) => talk.filter((post) => !isOwn(post) && !called.has(post));
  return {
    calls: posts.filter((post) => called.has(post)),
    joined: conversations
      .filter(isIn)
      .map(others)
      .filter((talk) => talk.length > 0),
    rest: others(conversations.filter((talk) => !isIn(talk)).flat()).sort((a, b) => a.position - b.position),
  };
}

/** The markers of what mentions or answers the reader, and of the rest of their conversations. */
export function findForReader(messages: readonly MarkedMessage[], signal?: AbortSignal) {
  return runPaced(async (pace) => {
    const { calls, joined } = divide(await analyze(messages, pace));
    const markerOf = ({ message }: Post) => message.marker;
    return { calls: calls.map(markerOf), joined: joined.flat().map(markerOf) };
  }, signal);
}

/** A catch-up in the members' own words, as Markdown that cites `[m12]`. */
export function extractCatchUp(messages: readonly MarkedMessage[], signal?: AbortSignal): Promise<string> {
  return runPaced(async (pace) => {
    const analysis = await analyze(messages, pace);
    const { calls, joined, rest } = divide(analysis);
    const picker = new Picker(analysis.posts, analysis.rarity, pace);
    const sections = [
      blocks("For you", forYou(calls)),
      blocks("Your conversations", await yourConversations(joined, analysis, picker, pace)),
      blocks("Elsewhere", await elsewhere(rest, picker)),
    ];
    return sections.filter(Boolean).join("\n\n") || "Nobody but you has written since then.";
  }, signal);
}

function forYou(calls: Post[]): string[] {
  // What names the reader is kept before a ping for a role, and the newer before the older.
  const kept = new Set(
    ranked(calls.toReversed(), ({ message }) => Number(message.toReader !== "group")).slice(0, MAX_CALLS),
  );
  const shown = calls.filter((post) => kept.has(post));
  return [
    ...groupBy(shown, channelOf).map((posts) => lines(channelHeading(posts), ...posts.map(whole))),
    notShown(calls.length - shown.length, "more message"),
  ];
}

async function yourConversations(joined: Post[][], { posts, rarity }: Analysis, picker: Picker, pace: Pace) {
  const titler = new Titler(posts, rarity, pace);
  const listed = ranked(joined, weigh).slice(0, CONVERSATIONS.listed);
  const written: string[] = [];
  for (const talk of listed) {
    const picks = await pick(picker, talk, CONVERSATIONS.quotes);
    const heading = topicHeading(await titler.title(talk), talk, { channel: true });
    written.push(lines(heading, ...picks));
  }
  return [...written, notShown(joined.length - listed.length, "smaller conversation")];
}

async function elsewhere(rest: Post[], picker: Picker): Promise<string[]> {
  const channels = ranked(groupBy(rest, channelOf), weigh);
  const listed = channels.slice(0, ELSEWHERE.channels);
  const each = Math.min(ELSEWHERE.quotesEach, Math.floor(ELSEWHERE.quotes / listed.length));
  const written: string[] = [];
  for (const posts of listed)
    written.push(lines(channelHeading(posts), ...(await pick(picker, posts, each))));
  return [...written, notShown(channels.length - listed.length, "quieter channel")];
}

/** The best sentences as bullets, or else the last message, so that no heading stands alone. */
async function pick(picker: Picker, posts: Post[], most: number): Promise<string[]> {
  const picks = await picker.pick(
    posts.flatMap(({ sentences }) => sentences),
    posts,
    most,
  );
  return picks.length > 0 ? picks.map(quote) : posts.slice(-1).map(whole);
}

const whole = (post: Post) => excerpt({ post, text: readWhole(post.message.text) || "(no text)" });
const weigh = (posts: Post[]) => sum(posts, (post) => Math.sqrt(post.terms.size) * attention(post));
const lines = (...all: string[]) => all.filter(Boolean).join("\n");
const notShown = (number: number, what: string) => (number > 0 ? `Not shown: ${count(number, what)}.` : "");

function blocks(heading: string, all: string[]): string {
  const text = all.filter(Boolean).join("\n\n");
  return section(heading, text ? [text] : []);
}

import { excerpt } from "../markdown.ts";
import { runPaced } from "../pace.ts";
import { readWhole, splitSentences } from "../prose.ts";
import type { MarkedMessage, Post, Vector } from "../types.ts";
import { ranked, sum } from "../vectors.ts";
import { findMatches, type Match } from "./matches.ts";
import { termReader } from "./query.ts";

/** How many messages of its conversation go with a match. An answer mostly follows the words that were matched. */
const CONTEXT = { before: 2, after: 5 };

const MAX_QUOTED = 4;
const SHORT_ENOUGH = 360;

/** Talk that touches on less of the question than this is about something else. */
const MIN_COVERAGE = 0.33;

/** A match with less than this share of the best one's score only adds noise. */
const MIN_SHARE = 0.3;

/** Matches this few messages apart in one conversation are one passage, and a second quote from it is worth less. */
const SAME_PASSAGE = { messages: 20, worth: 0.6 };

const NO_ANSWER = "The chat doesn't seem to answer that: no messages match the question.";
const ONLY_ASKED = "The chat doesn't seem to answer that. It was asked, but nobody replied:";

/** Each match's marker, best first, followed by the markers that explain it, most needed first. */
export function searchMessages(
  messages: readonly MarkedMessage[],
  question: string,
  signal?: AbortSignal,
): Promise<string[][]> {
  return runPaced(async (pace) => {
    const { matches } = await findMatches(messages, question, pace);
    return matches.map((match) => withContext(match).map(({ message }) => message.marker));
  }, signal);
}

function withContext({ post, conversation }: Match): Post[] {
  const place = conversation.indexOf(post);
  const after = conversation.slice(place + 1, place + 1 + CONTEXT.after);
  const before = conversation.slice(Math.max(0, place - CONTEXT.before), place).reverse();
  const replies = post.replies.slice(0, CONTEXT.after);
  const needed = new Set([post, post.parent, ...replies, ...after, ...before, conversation[0]]);
  return [...needed].filter((other) => other !== undefined);
}

/** Answers by quoting the messages that match best, best first, as Markdown that cites `[m12]`. */
export function extractAnswer(
  messages: readonly MarkedMessage[],
  question: string,
  signal?: AbortSignal,
): Promise<{ text: string; isAnswered: boolean }> {
  return runPaced(async (pace) => {
    const { matches, weights } = await findMatches(messages, question, pace);
    const chosen = distinct(matches);
    if (!chosen.some(({ coverage }) => coverage >= MIN_COVERAGE))
      return { text: NO_ANSWER, isAnswered: false };

    const answered = chosen.filter((match) => !onlyAsks(match.post) || responsesTo(match).length > 0);
    const isAnswered = answered.length > 0;
    const posts = new Set(
      (isAnswered ? answered : chosen).flatMap((match) => [match.post, ...responsesTo(match)]),
    );
    const quotes = Array.from(posts, (post) => excerpt({ post, text: bestPart(post, weights) }));
    const lead = isAnswered ? "These messages match the question best:" : ONLY_ASKED;
    return { text: [lead, "", ...quotes].join("\n"), isAnswered };
  }, signal);
}

function distinct(matches: Match[]): Match[] {
  const chosen: Match[] = [];
  const worth = (match: Match) => {
    const neighbors = chosen.filter(
      ({ post, conversation }) =>
        conversation === match.conversation &&
        Math.abs(post.position - match.post.position) <= SAME_PASSAGE.messages,
    );
    return chosen.includes(match) ? 0 : match.score * SAME_PASSAGE.worth ** neighbors.length;
  };
  while (chosen.length < MAX_QUOTED) {
    const [next] = ranked(matches, worth);
    if (!next || worth(next) < (chosen[0]?.score ?? 0) * MIN_SHARE) break;
    chosen.push(next);
  }
  return chosen;
}

const onlyAsks = ({ sentences }: Post) => sentences.at(-1)?.isQuestion ?? false;

/** The words of a question are best matched by someone who asked it too. What is wanted is what they were told. */
function responsesTo({ post, conversation }: Match): Post[] {
  if (!onlyAsks(post)) return [];
  const place = conversation.indexOf(post);
  const later = [...post.replies, ...conversation.slice(place + 1, place + 1 + CONTEXT.after)];
  const others = later.filter(({ message }) => message.author !== post.message.author);
  const response = others.find((other) => other.terms.size > 0 && !onlyAsks(other)) ?? others[0];
  return response ? [response] : [];
}

/** A long message is quoted from the sentence that holds most of the question. */
function bestPart({ message }: Post, weights: Vector): string {
  const whole = readWhole(message.text);
  if (whole.length <= SHORT_ENOUGH) return whole;
  const termsIn = termReader();
  const worth = (sentence: string) => sum(new Set(termsIn(sentence)), (term) => weights.get(term) ?? 0);
  const start = whole.indexOf(ranked(splitSentences(whole), worth)[0] ?? "");
  return start > 0 ? `…${whole.slice(start)}` : whole;
}

import { analyze } from "../analysis.ts";
import { mapPaced, type Pace } from "../pace.ts";
import { readWhole } from "../prose.ts";
import { MAX_MESSAGES, RUN_LENGTH } from "../shortlist.ts";
import type { MarkedMessage, Post, Vector } from "../types.ts";
import { ranked, sum } from "../vectors.ts";
import { type Query, readQuery, termReader } from "./query.ts";

/** BM25's usual constants: how soon a repeated term stops counting, and how much length counts against a text. */
const K1 = 1.2;
const B = 0.3;

/** Messages this far off, on each side, count towards a match. One from another conversation counts for less. */
const REACH = 40;
const OVERHEARD = 0.2;

/** What the talk around a message counts for beside its own words, and its K1: a subject is named again and again. */
const SURROUNDINGS = { share: 0.7, k1: 6 };
const BY_NAMED_MEMBER = 1.4;

/** Messages are short, so one rare word says more than BM25 usually credits it with. */
const RARITY_POWER = 1.5;

/** A message that holds some of a question's words. */
export interface Match {
  post: Post;
  conversation: Post[];
  score: number;
  /** How much of the question it and the talk around it touch on, up to 1. */
  coverage: number;
}

const saturate = (count: number, k1: number, length = 1) =>
  (count * (k1 + 1)) / (count + k1 * (1 - B + B * length));

/** A message's length in terms, and how often it uses each of the query's. */
interface Counted {
  message: MarkedMessage;
  length: number;
  counts: Vector;
}

/**
 * Ranks messages by BM25, on their own words and on those of the talk around them: a subject is spread over many short
 * messages, and a word said once in passing is seldom the answer. `weights` is what each of the question's terms is worth.
 */
export async function findMatches(
  messages: readonly MarkedMessage[],
  question: string,
  pace: Pace,
): Promise<{ matches: Match[]; weights: Vector }> {
  const query = readQuery(question, messages);
  const all = await countTerms(messages, query, pace);
  const weights = weigh(query, all);
  const counted = all.length > MAX_MESSAGES ? bestRuns(all, weights) : all;

  const { posts, conversations } = await analyze(
    counted.map(({ message }) => message),
    pace,
  );
  const conversationOf = new Map(conversations.flatMap((talk) => talk.map((post) => [post, talk])));
  const usualLength = sum(counted, ({ length }) => length) / counted.length || 1;
  const whole = sum(weights.values(), (weight) => weight);
  const importance = Math.max(...query.terms.values());

  function match(post: Post): Match | [] {
    const { counts, length } = counted[post.position] as Counted;
    // Common words alone make no match, unless the question has no others.
    if (![...counts.keys()].some((term) => query.terms.get(term) === importance)) return [];
    const conversation = conversationOf.get(post) ?? [];
    const around: Vector = new Map();
    for (const other of posts.slice(Math.max(0, post.position - REACH), post.position + REACH + 1)) {
      if (other.message.channel !== post.message.channel) continue;
      const nearness = 1 - Math.abs(other.position - post.position) / (REACH + 1);
      const share = conversationOf.get(other) === conversation ? nearness : nearness * OVERHEARD;
      for (const term of counted[other.position]?.counts.keys() ?? [])
        around.set(term, (around.get(term) ?? 0) + share);
    }
    const worth = (found: Vector, valueOf: (count: number) => number) =>
      sum(found, ([term, count]) => (weights.get(term) ?? 0) * valueOf(count));
    const own = worth(counts, (count) => saturate(count, K1, length / usualLength));
    const nearby = worth(around, (count) => saturate(count, SURROUNDINGS.k1));
    // A message that holds the whole question beats a long talk about one of its words.
    const score = (own + SURROUNDINGS.share * nearby) * (1 + (worth(counts, () => 1) / whole) ** 2);
    return {
      post,
      conversation,
      score: query.authors.has(post.message.author) ? score * BY_NAMED_MEMBER : score,
      coverage: worth(around, (count) => Math.min(1, count)) / whole,
    };
  }
  return { matches: ranked((await mapPaced(posts, pace, match)).flat(), ({ score }) => score), weights };
}

function countTerms(messages: readonly MarkedMessage[], query: Query, pace: Pace): Promise<Counted[]> {
  const termsIn = termReader();
  const none: Vector = new Map();
  return mapPaced(messages, pace, (message) => {
    const name = query.authors.has(message.author) ? message.author : "";
    const terms = termsIn(`${name} ${readWhole(message.text)}`);
    const found = terms.filter((term) => query.terms.has(term));
    const counts: Vector = found.length > 0 ? new Map() : none;
    for (const term of found) counts.set(term, (counts.get(term) ?? 0) + 1);
    return { message, length: terms.length, counts };
  });
}

function weigh({ terms }: Query, counted: Counted[]): Vector {
  return new Map(
    Array.from(terms, ([term, importance]) => {
      const users = sum(counted, ({ counts }) => Number(counts.has(term)));
      return [term, importance * Math.log(1 + (counted.length + 1) / Math.max(1, users)) ** RARITY_POWER];
    }),
  );
}

/** Of a huge export, only the runs of messages that hold most of the question are read closely. */
function bestRuns(counted: Counted[], weights: Vector): Counted[] {
  const starts = Array.from({ length: Math.ceil(counted.length / RUN_LENGTH) }, (_, run) => run * RUN_LENGTH);
  const runAt = (start: number) => counted.slice(start, start + RUN_LENGTH);
  const worth = (start: number) =>
    sum(new Set(runAt(start).flatMap(({ counts }) => [...counts.keys()])), (term) => weights.get(term) ?? 0);
  return ranked(starts, worth)
    .slice(0, MAX_MESSAGES / RUN_LENGTH)
    .sort((a, b) => a - b)
    .flatMap(runAt);
}

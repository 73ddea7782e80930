import type { Message } from "../../transcript/index.ts";
import type { Conversation } from "../conversation.ts";
import { textWithQuote } from "../passages.ts";
import { citedBy, withContext } from "./evidence.ts";
import { likelyLanguages, scriptOf } from "./language.ts";
import type { Point } from "./points.ts";
import { termReader, wordsIn } from "./terms.ts";

/** A point is too short to judge unless it has this many terms, or cites much and has this many words. */
const MIN_TERMS = 3;
const MIN_WORDS = 6;
/** Sources with this many terms share a word or two with anything, and a true point has much to take from them. */
const MANY_TERMS = 15;
const MAX_SHARED_BY_CHANCE = 2;
/** Someone who wrote less of the chat than this is seldom behind a message that was cited at random. */
const RARE_SPEAKER_SHARE = 0.15;
/** As many as the model is told to cite. */
const MAX_PRECISE_CITATIONS = 3;
/** How much of a message is read, and of the conversation to learn its language. */
const MAX_CHARACTERS = 4000;
const SAMPLE_MESSAGES = 40;
/** Who speaks in a log that was pasted into a message. */
const PASTED_SPEAKER = /^[\p{L} ]{1,30}(?=: )/gmu;

/** "Next steps:" is the summary's own word for a point, so the sources need not have it. */
const LABEL = /^[^:：]{1,24}(?:: |：)/;

const said = (message: Message) => textWithQuote(message).slice(0, MAX_CHARACTERS);

/**
 * The points whose sources plainly aren't about them, going by the words that they share. In doubt, a point passes.
 * People's names and the channels' `titles` are no such words, since any point may have them.
 */
export function unrelatedPoints(points: Point[], conversation: Conversation, titles: string[]): Point[] {
  const cited = points.filter(({ ranges, isAboutChat }) => ranges.length > 0 && !isAboutChat);
  if (cited.length === 0) return [];
  const { messages } = conversation;
  const step = Math.ceil(messages.length / SAMPLE_MESSAGES);
  const sample = messages.filter((_, index) => index % step === 0).map(said);
  const chatWords = sample.flatMap(wordsIn);
  const summaryWords = points.flatMap(({ words }) => wordsIn(words));
  const posts = new Map<string, number>();
  for (const { author } of messages) posts.set(author.name, (posts.get(author.name) ?? 0) + 1);
  const termsIn = termReader(
    [...summaryWords, ...chatWords],
    [...titles, ...posts.keys(), ...sample.flatMap(speakersIn)],
  );

  const termsOf = memoized((message: Message) => termsIn(said(message)));
  const languagesOfWhole = memoized(likelyLanguages);
  function languagesOf(text: string, whole: string[]): string[] {
    const own = likelyLanguages(wordsIn(text));
    return own.length > 0 ? own : languagesOfWhole(whole);
  }

  function creditsAuthor({ words }: Point, place: number): boolean {
    const name = messages[place]?.author.name ?? "";
    const isRare = (posts.get(name) ?? 0) < messages.length * RARE_SPEAKER_SHARE;
    return isRare && ` ${wordsIn(words).join(" ")} `.includes(` ${wordsIn(name).join(" ")} `);
  }

  return cited.filter((point) => {
    const places = citedBy(point);
    const isPrecise = places.length <= MAX_PRECISE_CITATIONS;
    if (isPrecise && places.some((place) => creditsAuthor(point, place))) return false;
    const sources = withContext(places, conversation);
    const terms = [...termsIn(point.words.replace(LABEL, ""))];
    const isInSources = (term: string) => sources.some((source) => termsOf(source).has(term));
    const shared = [...termsIn(point.words)].filter(isInSources).length;
    if (sources.length === 0 || shared > Math.min(MAX_SHARED_BY_CHANCE, terms.length / 3)) return false;

    const size = places.reduce(
      (sum, place) => sum + (messages[place] ? termsOf(messages[place]).size : 0),
      0,
    );
    const isWordy = size >= MANY_TERMS && terms.length > 0 && wordsIn(point.words).length >= MIN_WORDS;
    if (terms.length < MIN_TERMS && !isWordy) return false;

    const source = sources.map(said).join("\n").slice(0, MAX_CHARACTERS);
    // A few words can be retold in others, so any hint will do: a number, or "docs" for "documentation".
    const isShortened = (term: string) => isInSources(term.slice(0, 3)) || isInSources(term.slice(0, 4));
    if (size < MANY_TERMS && (shared > 0 || terms.some(isShortened) || shareNumber(point.words, source)))
      return false;

    if (scriptOf(point.words) !== scriptOf(source)) return false;
    const [written, spoken] = [languagesOf(point.words, summaryWords), languagesOf(source, chatWords)];
    return areOneLanguage(written, spoken, point.words);
  });
}

/** Latin letters serve so many languages that a text which shows none of them could be in any. */
function areOneLanguage(written: string[], spoken: string[], text: string): boolean {
  if (written.length === 0 || spoken.length === 0) return scriptOf(text) !== scriptOf("abc");
  return written.some((language) => spoken.includes(language));
}

function speakersIn(text: string): string[] {
  const speakers = text.match(PASTED_SPEAKER) ?? [];
  return new Set(speakers).size < speakers.length ? speakers : [];
}

function shareNumber(point: string, source: string): boolean {
  const numbers = new Set(source.match(/\d{2,}/g));
  return point.match(/\d{2,}/g)?.some((number) => numbers.has(number)) ?? false;
}

function memoized<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    const value = values.get(key) ?? compute(key);
    values.set(key, value);
    return value;
  };
}

import { isQuestion } from "./cues.ts";
import { mapPaced, type Pace } from "./pace.ts";
import { readProse } from "./prose.ts";
import { stopWordsFor } from "./stop-words.ts";
import type { MarkedMessage, Post, Sentence } from "./types.ts";
import { createLexicon, fold, type Lexicon, splitWords } from "./words.ts";

const LANGUAGE_SAMPLE = 400;

/** Splits messages into sentences and terms, and links the replies. */
export async function readPosts(messages: readonly MarkedMessage[], pace: Pace): Promise<Post[]> {
  const read = await mapPaced(messages, pace, (message) => ({ message, ...readProse(message.text) }));

  const step = Math.ceil(read.length / LANGUAGE_SAMPLE);
  const sample = read.filter((_, index) => index % step === 0).flatMap(({ sentences }) => sentences);
  const isStopWord = stopWordsFor(wordsIn(sample));
  // People are addressed by name all the time, which doesn't make them the subject.
  const names = new Set(Array.from(new Set(messages.map(({ author }) => author)), fold));
  const lexicon = createLexicon((word) => isStopWord(word) || names.has(word));

  const byMarker = new Map<string | undefined, Post>();
  return mapPaced(read, pace, ({ message, sentences, links, preview }, position) => {
    const parent = byMarker.get(message.replyTo);
    const post: Post = {
      message,
      position,
      links,
      preview,
      parent,
      sentences: [],
      terms: new Set(),
      replies: [],
    };
    post.sentences = sentences.map((text, index) => readSentence(post, text, index === 0, lexicon));
    post.terms = new Set(post.sentences.flatMap(({ terms }) => terms));
    if (parent && parent.message.author !== message.author) parent.replies.push(post);
    byMarker.set(message.marker, post);
    return post;
  });
}

function* wordsIn(sentences: string[]): Iterable<string> {
  for (const sentence of sentences) yield* splitWords(sentence).map(fold);
}

function readSentence(post: Post, text: string, opens: boolean, lexicon: Lexicon): Sentence {
  const words = lexicon(text);
  const terms = [...new Set(words.map(({ term }) => term).filter((term) => term !== undefined))];
  return { post, text, words, terms, isQuestion: isQuestion(text), opens };
}

export const asks = ({ sentences }: Post) => sentences.some(({ isQuestion }) => isQuestion);

/** How much notice others took of a message: 1 for none, and about 3 for a lot. */
export function attention({ message, replies }: Post): number {
  const notice = 1 + 0.5 * Math.log1p(message.reactions ?? 0) + 0.3 * Math.log1p(replies.length);
  return message.isBot ? notice * 0.6 : notice;
}

/** Zero where a time is unknown. */
export function minutesBetween(earlier: Post | undefined, later: Post | undefined): number {
  const [from, to] = [earlier?.message.time, later?.message.time];
  return from && to ? (to.getTime() - from.getTime()) / 60_000 : 0;
}

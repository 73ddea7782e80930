export interface MarkedMessage {
  /** Such as `m12`. */
  marker: string;
  author: string;
  text: string;
  time?: Date | undefined;
  /** The marker of the message that this one answers. */
  replyTo?: string | undefined;
  reactions?: number | undefined;
  channel?: string | undefined;
  isBot?: boolean | undefined;
  /** In a catch-up: whether the reader wrote it, or it is addressed to them or to a group that they are in. */
  toReader?: "own" | "direct" | "group" | undefined;
}

/** Weights by term. */
export type Vector = Map<string, number>;

export interface Word {
  /** As it was written. */
  text: string;
  /** What its spellings have in common. Missing for a word that names no subject, such as "the". */
  term: string | undefined;
}

export interface Sentence {
  post: Post;
  text: string;
  words: Word[];
  /** Each distinct term, in order. */
  terms: string[];
  isQuestion: boolean;
  /** Whether it is the first of its message. */
  opens: boolean;
}

export interface Link {
  url: string;
  /** The index of the sentence that holds it or leads up to it, or -1. */
  sentence: number;
}

/** A message, analyzed. */
export interface Post {
  message: MarkedMessage;
  position: number;
  sentences: Sentence[];
  terms: Set<string>;
  links: Link[];
  /** What Discord showed of the first page that it links to. */
  preview: string | undefined;
  parent: Post | undefined;
  replies: Post[];
}

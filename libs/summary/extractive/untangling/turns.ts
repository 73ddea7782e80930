import { advises, leansBack, opensTalk, statesNeed } from "../cues.ts";
import { mapPaced, type Pace } from "../pace.ts";
import { asks, minutesBetween } from "../posts.ts";
import type { Post } from "../types.ts";
import { fold } from "../words.ts";

/**
 * Time is counted in beats, so that weights fitted on a busy channel suit a slow one. A beat is the gap that this
 * share of the channel's gaps stay under. The median would mislead, since a slow channel talks in quick bursts.
 */
const BEAT = { share: 0.88, minMinutes: 1, maxMinutes: 120 };

/** A channel's habits are judged from this many messages on each side. */
const NEARBY = 40;

/** Whom a message is for, and how it opens, shows in this many characters. */
const OPENING = 300;
const NAME_START = /@[^\s@]|(?<![\p{L}\p{N}@])[\p{L}\p{N}]/gu;
const MIN_BARE_NAME = 3;

/** A message as a move in its channel's talk. */
export interface Turn {
  post: Post;
  author: string;
  /** Its place in its channel. */
  index: number;
  /** Its time, in beats since the channel's first message. */
  beat: number;
  /** The others whom it replies to, mentions or names. */
  addressees: string[];
  asks: boolean;
  greets: boolean;
  statesNeed: boolean;
  advises: boolean;
  leansBack: boolean;
  /** The share of nearby messages that address somebody. Where most do, one that doesn't is likelier to be new. */
  habit: number;
  /** How many people write nearby, from 0 for one to 1 for a crowd. */
  crowd: number;
}

/** Reads the messages of one channel. */
export async function readTurns(posts: readonly Post[], pace: Pace): Promise<Turn[]> {
  const namedIn = nameFinder(posts);
  const addressees = await mapPaced(posts, pace, ({ message, parent }) => {
    const names = [...(parent ? [parent.message.author] : []), ...namedIn(message.text.slice(0, OPENING))];
    return names.filter((name) => name !== message.author);
  });
  const minutes = beatIn(posts);

  return mapPaced(posts, pace, (post, index): Turn => {
    const nearby = <Item>(all: readonly Item[]) => all.slice(Math.max(0, index - NEARBY), index + NEARBY);
    const voices = new Set(nearby(posts).map(({ message }) => message.author));
    const text = post.message.text.slice(0, OPENING);
    return {
      post,
      author: post.message.author,
      index,
      beat: minutesBetween(posts[0], post) / minutes,
      addressees: addressees[index] ?? [],
      asks: asks(post),
      greets: opensTalk(text),
      statesNeed: statesNeed(text),
      advises: advises(text),
      leansBack: leansBack(text),
      habit: nearby(addressees).filter((names) => names.length > 0).length / nearby(posts).length,
      crowd: Math.log(voices.size) / Math.log(NEARBY),
    };
  });
}

function beatIn(posts: readonly Post[]): number {
  const gaps = posts.map((post, index) => minutesBetween(posts[index - 1], post)).sort((a, b) => a - b);
  const usual = gaps[Math.floor((gaps.length - 1) * BEAT.share)] ?? 0;
  return Math.min(Math.max(usual, BEAT.minMinutes), BEAT.maxMinutes);
}

/** Finds the authors that a text names, with or without an @. A name may hold spaces, and be in any script. */
function nameFinder(posts: readonly Post[]): (text: string) => string[] {
  const authors = new Map(posts.map(({ message }) => [fold(message.author), message.author]));
  const byInitials = new Map<string, string[]>();
  for (const name of [...authors.keys()].sort((a, b) => b.length - a.length)) {
    const initials = name.slice(0, 2);
    if (!byInitials.get(initials)?.push(name)) byInitials.set(initials, [name]);
  }

  return (written) => {
    const text = fold(written);
    return [...text.matchAll(NAME_START)].flatMap(({ 0: start, index }) => {
      const isMention = start.startsWith("@");
      const from = isMention ? index + 1 : index;
      const name = (byInitials.get(text.slice(from, from + 2)) ?? byInitials.get(text.charAt(from)))?.find(
        (name) => text.startsWith(name, from) && !/[a-z\d_]/.test(text.charAt(from + name.length)),
      );
      return name && (isMention || name.length >= MIN_BARE_NAME) ? (authors.get(name) ?? []) : [];
    });
  };
}

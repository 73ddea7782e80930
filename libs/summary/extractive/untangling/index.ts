import type { Pace } from "../pace.ts";
import { minutesBetween } from "../posts.ts";
import type { Post } from "../types.ts";
import type { Rarity } from "../vectors.ts";
import { type Features, joinFeatures, startFeatures, weighTerms } from "./features.ts";
import { Floor, type Strand } from "./floor.ts";
import { readTurns, type Turn } from "./turns.ts";
import { WEIGHTS } from "./weights.ts";

/** A reply later than this starts a new conversation. */
const REVIVAL_MINUTES = 10 * 24 * 60;

/** Up to five people, and within about five beats, in the features' own units. */
const HANDFUL = { crowd: 0.45, sharedWords: 0.15, beatsSince: 1.8 };

/** A place for a message: a conversation, or with none, the start of a new one. */
export interface Option {
  strand?: Strand;
  features: Features;
}

type Choose = (options: Option[], turn: Turn) => Option | undefined;

/** Among a handful of people, who takes up the words just used is carrying on. A help channel can't teach that. */
function onSubject(options: Option[], { crowd, addressees }: Turn): Option[] {
  if (crowd > HANDFUL.crowd || addressees.length > 0) return options;
  const alike = options.filter(
    ({ features }) =>
      Number(features.sharedWords) >= HANDFUL.sharedWords &&
      Number(features.beatsSince) <= HANDFUL.beatsSince,
  );
  return alike.length > 0 ? alike : options;
}

function likeliest(options: Option[]): Option | undefined {
  const weights: Record<string, number> = WEIGHTS;
  const scores = options.map(({ features }) => {
    let score = 0;
    for (const name in features) score += Number(features[name]) * (weights[name] ?? 0);
    return score;
  });
  return options[scores.indexOf(Math.max(...scores))];
}

/**
 * Sorts every message into one conversation. A reply joins its parent, and any other message takes the likeliest
 * place in its channel. Only the script that fits the weights passes `choose`.
 */
export async function untangle(
  posts: readonly Post[],
  rarity: Rarity,
  pace: Pace,
  choose: Choose = (options, turn) => likeliest(onSubject(options, turn)),
): Promise<Post[][]> {
  const strandOf = new Map<Post | undefined, Strand>();
  for (const channel of groupBy(posts, ({ message }) => message.channel)) {
    const floor = new Floor();
    for (const turn of await readTurns(channel, pace)) {
      await pace();
      const { parent, message } = turn.post;
      const isReply =
        parent?.message.channel === message.channel && minutesBetween(parent, turn.post) < REVIVAL_MINUTES;
      const strand =
        (isReply ? strandOf.get(parent) : undefined) ?? choose(optionsFor(turn, floor, rarity), turn)?.strand;
      strandOf.set(turn.post, floor.add(turn, strand));
    }
  }
  return groupBy(posts, (post) => strandOf.get(post));
}

function optionsFor(turn: Turn, floor: Floor, rarity: Rarity): Option[] {
  const terms = weighTerms(turn, rarity);
  const joins = floor
    .candidatesFor(turn)
    .map((strand) => ({ strand, features: joinFeatures(turn, strand, floor, terms) }));
  return [{ features: startFeatures(turn, floor) }, ...joins];
}

export function groupBy(posts: readonly Post[], keyOf: (post: Post) => unknown): Post[][] {
  const groups = new Map<unknown, Post[]>();
  for (const post of posts) if (!groups.get(keyOf(post))?.push(post)) groups.set(keyOf(post), [post]);
  return [...groups.values()];
}

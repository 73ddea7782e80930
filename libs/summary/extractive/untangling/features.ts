import type { Rarity } from "../vectors.ts";
import type { Floor, Strand } from "./floor.ts";
import type { Turn } from "./turns.ts";

/** Evidence by name. Each piece is multiplied by the weight of the same name. */
export type Features = Record<string, number | boolean>;

/** A conversation's words are those of its latest messages, or a long one would resemble everything. */
const MEMORY = 30;

/** From 1 for the turn just before, towards 0 for one that is many messages or a long time ago. */
function freshness(earlier: Turn | undefined, turn: Turn): number {
  if (!earlier) return 0;
  return 1 / (1 + (turn.index - earlier.index - 1) / 30 + Math.max(0, turn.beat - earlier.beat) / 10);
}

/** The evidence that a message starts a conversation. */
export function startFeatures(turn: Turn, floor: Floor) {
  const { post, author, addressees, asks, habit } = turn;
  const presence = freshness(floor.spokeIn.get(author)?.voices.get(author), turn);
  const isAddressed = addressees.some((name) => floor.spokeIn.has(name));
  return {
    start: true,
    habit: isAddressed ? 0 : habit,
    crowd: turn.crowd,
    presence,
    isAddressed,
    asks,
    arrivesAsking: asks && !isAddressed ? 1 - presence : 0,
    greets: turn.greets && !isAddressed,
    statesNeed: turn.statesNeed ? 1 - presence : 0,
    advises: turn.advises,
    leansBack: turn.leansBack,
    length: Math.log1p(Math.min(post.terms.size, 15)),
  };
}

/** A message's terms, each with how much sharing it tells. Worked out once for all the conversations it may join. */
export function weighTerms({ post }: Turn, rarity: Rarity) {
  return Array.from(post.terms, (term) => ({ term, weight: rarity(term) ** 2 }));
}

/** The evidence that a message belongs to this conversation. */
export function joinFeatures(turn: Turn, strand: Strand, floor: Floor, terms: ReturnType<typeof weighTerms>) {
  const { author, addressees } = turn;
  const { first, last, voices, calls } = strand;
  const own = voices.get(author);
  const call = calls.get(author);
  const isOwnLatest = floor.spokeIn.get(author) === strand;
  const isToRoom = addressees.length === 0;
  const isNext = last.index === turn.index - 1;
  const isWaiting = !own && voices.size === 1 && (first.asks || last.asks || first.statesNeed);
  let shared = 0;
  let total = 0;
  for (const { term, weight } of terms) {
    total += weight;
    if (strand.size - (strand.terms.get(term) ?? -Infinity) < MEMORY) shared += weight;
  }
  return {
    messagesSince: Math.log(turn.index - last.index),
    beatsSince: Math.log1p(Math.max(0, turn.beat - last.beat)),
    isNext: isNext && isToRoom,
    isNextInQuiet: isNext && isToRoom ? 1 - turn.crowd : 0,
    size: Math.log(Math.min(strand.size, 50)),
    isMember: own !== undefined,
    ownFreshness: freshness(own, turn),
    isOwnLatest,
    carriesOn: isOwnLatest && isToRoom ? freshness(own, turn) : 0,
    isStarter: first.author === author,
    onlyGreeted: own !== undefined && strand.terms.size < 2,
    asksAgain: own !== undefined && turn.asks && first.author !== author && isToRoom,
    wasCalled: call && call.index > (own?.index ?? -1) ? freshness(call, turn) : 0,
    answersCaller: call !== undefined && addressees.includes(call.author),
    hasAddressee: addressees.some((name) => voices.has(name)),
    addresseeFreshness: Math.max(0, ...addressees.map((name) => freshness(voices.get(name), turn))),
    isAddresseesLatest: addressees.some((name) => floor.spokeIn.get(name) === strand),
    addressesStarter: addressees.includes(first.author),
    isWaiting: isWaiting && isToRoom,
    advisesWaiting: isWaiting && isToRoom && turn.advises,
    followsCommand: isNext && /^[!/]\w/.test(last.post.message.text),
    sharedWords: total && shared / total,
    sharedRarity: Math.log1p(shared / 25),
    sharedWithStranger: own ? 0 : Math.log1p(shared / 25),
  };
}

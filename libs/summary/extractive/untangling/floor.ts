import { minutesBetween } from "../posts.ts";
import type { Turn } from "./turns.ts";

/** How many of the latest conversations anybody may join without being drawn in by name. */
const MAX_OPEN = 10;

/** After this long, only a reply takes a conversation up again. */
const SILENCE_MINUTES = 3 * 24 * 60;

/** A conversation while it is being put together. */
export interface Strand {
  first: Turn;
  last: Turn;
  size: number;
  /** Each member's latest turn in it. */
  voices: Map<string, Turn>;
  /** The latest turn in it that addressed each member. */
  calls: Map<string, Turn>;
  /** For each term, the size at which it was last used. */
  terms: Map<string, number>;
}

/** Who is talking where in one channel, as of the latest message. */
export class Floor {
  /** The conversation in which each member last wrote. */
  readonly spokeIn = new Map<string, Strand>();
  /** The conversation in which each member was last addressed. */
  readonly calledIn = new Map<string, Strand>();
  #open: Strand[] = [];

  /** The conversations that a message may belong to. */
  candidatesFor({ post, author, addressees }: Turn): Strand[] {
    const drawnTo = [author, ...addressees].flatMap((name) => [
      this.spokeIn.get(name),
      this.calledIn.get(name),
    ]);
    return [...new Set([...this.#open, ...drawnTo])]
      .filter((strand) => strand !== undefined)
      .filter(({ last }) => minutesBetween(last.post, post) <= SILENCE_MINUTES);
  }

  /** Adds a message to a conversation, or starts one with it. */
  add(turn: Turn, joined: Strand | undefined): Strand {
    const strand: Strand = joined ?? {
      first: turn,
      last: turn,
      size: 0,
      voices: new Map(),
      calls: new Map(),
      terms: new Map(),
    };
    strand.last = turn;
    strand.size += 1;
    strand.voices.set(turn.author, turn);
    for (const term of turn.post.terms) strand.terms.set(term, strand.size);
    this.spokeIn.set(turn.author, strand);
    for (const name of turn.addressees) {
      strand.calls.set(name, turn);
      this.calledIn.set(name, strand);
    }
    this.#open = [strand, ...this.#open.filter((other) => other !== strand)].slice(0, MAX_OPEN);
    return strand;
  }
}

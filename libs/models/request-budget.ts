import {
  addSpend,
  amountOf,
  type Cap,
  fits,
  minus,
  NO_SPEND,
  NOTHING,
  plus,
  requestOverBudget,
} from "./caps.ts";
import type { Spend } from "./types.ts";

/** Replaces a held estimate with what was really spent. */
export type Settle = (spent: Spend) => void;

/** The cap on one request, over all of its calls. */
export class RequestBudget {
  readonly #cap: Cap;
  #committed = NOTHING;
  #spent = NO_SPEND;

  constructor(cap: Cap) {
    this.#cap = cap;
  }

  get spent(): Spend {
    return this.#spent;
  }

  /** Throws unless there is room for `estimate`, so that a request that can't finish never starts. */
  check(estimate: Spend): void {
    const wanted = amountOf(estimate);
    if (!fits(wanted, this.#committed, this.#cap))
      throw requestOverBudget(plus(wanted, this.#committed), this.#cap);
  }

  hold(estimate: Spend): Settle {
    this.check(estimate);
    const held = amountOf(estimate);
    this.#committed = plus(this.#committed, held);
    return (spent) => {
      this.#committed = plus(this.#committed, minus(amountOf(spent), held));
      this.#spent = addSpend(this.#spent, spent);
    };
  }
}

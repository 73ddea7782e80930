import { Failure } from "../../base/failure.ts";
import { DATE_ORDERS, type DateOrder, type WrittenDate } from "../time/written-date.ts";

export const ORDER_WORDS: Record<DateOrder, string> = { dmy: "day first", mdy: "month first" };

/** Works out, from all the dates of a file, whether it writes 1 February as 01/02 or 02/01. */
export class DateOrderFinder {
  order: DateOrder | undefined;
  #previous: WrittenDate | undefined;
  readonly #isOldestFirst = { dmy: true, mdy: true };
  readonly #isNewestFirst = { dmy: true, mdy: true };

  constructor(given?: DateOrder) {
    this.order = given;
  }

  see(date: WrittenDate): void {
    if (this.order) return;
    for (const order of DATE_ORDERS) {
      const time = date[order];
      if (time === undefined) {
        this.order = order === "dmy" ? "mdy" : "dmy";
        return;
      }
      const previous = this.#previous?.[order] ?? time;
      if (time < previous) this.#isOldestFirst[order] = false;
      if (time > previous) this.#isNewestFirst[order] = false;
    }
    this.#previous = date;
  }

  /** Of exports that were joined, each is in order by itself. */
  startOver(): void {
    this.#previous = undefined;
  }

  /** The last resort, when every date reads both ways. Returns a warning that says what was chosen, and why. */
  settle(example: { written: string; place: string }, orderElsewhere?: DateOrder): string {
    const choose = (order: DateOrder, reason: string) =>
      `Dates were read ${ORDER_WORDS[(this.order = order)]}, ${reason}. --date-order overrules that.`;
    if (orderElsewhere) return choose(orderElsewhere, "as in the other files");

    // Exports are written oldest first, unless the exporter was told to reverse them.
    const isReversed = !this.#isOldestFirst.dmy && !this.#isOldestFirst.mdy;
    const isInOrder = isReversed ? this.#isNewestFirst : this.#isOldestFirst;
    const [order, other] = DATE_ORDERS.filter((candidate) => isInOrder[candidate]);
    if (order && !other)
      return choose(order, `which puts them in order, ${isReversed ? "newest" : "oldest"} first`);
    throw new Failure({
      kind: "input",
      code: "AMBIGUOUS_DATE",
      message: `The date "${example.written}" (${example.place}) could have the day or the month first, and no other date in the file settles it.`,
      suggestion: "Pass --date-order dmy for day first, or --date-order mdy for month first.",
    });
  }
}

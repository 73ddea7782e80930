import { Failure } from "../../base/failure.ts";
import { DATE_ORDERS, type DateOrder, type WrittenDate } from "../time/written-date.ts";

export const ORDER_WORDS: Record<DateOrder, string> = { dmy: "day first", mdy: "month first" };

/** Works out, from all the dates of a file, whether it writes 1 February as 01/02 or 02/01. */
export class DateOrderFinder {
  order: DateOrder | undefined;
  readonly #latest = { dmy: -Infinity, mdy: -Infinity };
  readonly #isChronological = { dmy: true, mdy: true };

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
      if (time < this.#latest[order]) this.#isChronological[order] = false;
      this.#latest[order] = time;
    }
  }

  /** The last resort, when every date reads both ways: exports are written oldest first. */
  settleByChronology(example: { written: string; place: string }): DateOrder {
    const [order, other] = DATE_ORDERS.filter((candidate) => this.#isChronological[candidate]);
    if (order && !other) return (this.order = order);
    throw new Failure({
      kind: "input",
      code: "AMBIGUOUS_DATE",
      message: `The date "${example.written}" (${example.place}) could have the day or the month first, and no other date in the file settles it.`,
      suggestion: "Pass --date-order dmy for day first, or --date-order mdy for month first.",
    });
  }
}

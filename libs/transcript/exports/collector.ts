import { Failure } from "../../base/failure.ts";
import { excerpt } from "../body.ts";
import { type DateOrder, readWrittenDate, type WrittenDate } from "../time/written-date.ts";
import type { Author, Message, SkipReason } from "../transcript.ts";
import { DateOrderFinder, ORDER_WORDS } from "./dates.ts";
import { notAnExport } from "./failures.ts";
import { type Format, learnFromFileName, type Part } from "./part.ts";

export interface Selection {
  /** Both ends are included. */
  since?: Date;
  until?: Date;
  dateOrder?: DateOrder;
  /** The zone of times that are written without one (default: UTC). */
  timeZone?: string;
}

/** One record of an export, as its format's reader found it. */
export interface Entry {
  /** Such as "line 12". */
  place: string;
  /** Its date, as the file spells it. */
  written: string;
  message: Omit<Message, "time"> | SkipReason;
}

/** `trend` is the steps forward in time from one record to the next, less those backward. */
type OpenPart = Part & { latest?: number; trend: number };

/** A chat's date outside these years is in a calendar that wasn't recognized. */
const YEARS = { from: Date.UTC(1970, 0), to: Date.UTC(2200, 0) };

/** Gathers what a reader finds in one file. It holds on only to messages within the range. */
export class Collector {
  readonly warnings: string[];
  unreadable = 0;

  readonly #format: Format;
  readonly #options: Selection & { fileName?: string };
  readonly #dates: DateOrderFinder;
  readonly #parts: OpenPart[] = [];
  readonly #authors = new Map<string, Author>();
  #part: OpenPart | undefined;
  #undated: [Entry, WrittenDate, OpenPart][] = [];
  #firstFault: string | undefined;

  constructor(format: Format, options: Selection & { fileName?: string }, warnings: string[]) {
    this.#format = format;
    this.#options = options;
    this.#dates = new DateOrderFinder(options.dateOrder);
    this.warnings = warnings;
  }

  /** Undefined while every date so far reads both ways. */
  get dateOrder(): DateOrder | undefined {
    return this.#dates.order;
  }

  readDate(written: string): WrittenDate | undefined {
    return readWrittenDate(written, this.#options.timeZone);
  }

  add(entry: Entry, date = this.readDate(entry.written)): void {
    const time = date?.dmy ?? date?.mdy ?? NaN;
    if (!date || !(time >= YEARS.from && time < YEARS.to))
      return this.reject(entry.place, `"${excerpt(entry.written, 40)}" is not a date`);
    this.#dates.see(date);
    const isInDoubt = date.dmy !== date.mdy || this.#undated.length > 0;
    if (!this.#dates.order && isInDoubt) return void this.#undated.push([entry, date, this.#openPart()]);
    if (this.#undated.length > 0) this.#placeUndated();
    this.#place(entry, date, this.#openPart());
  }

  /** Counts a record that can't be read. One of those is no reason to refuse the rest. */
  reject(place: string, problem: string): void {
    this.unreadable++;
    this.#firstFault ??= `${place}: ${problem}`;
  }

  /** Says where the messages since the last call were from. */
  endPart({ guild, channel }: Pick<Part, "guild" | "channel"> = {}): void {
    if (this.#part) Object.assign(this.#part, { guild, channel });
    this.#part = undefined;
    this.#dates.startOver();
  }

  expectCount(stated: number | undefined, found: number): void {
    if (stated !== undefined && stated !== found)
      this.warnings.push(`The export says that it has ${stated} messages, but ${found} were found.`);
  }

  warnOfMissingFooter(): void {
    this.warnings.push("The export has a header but no footer, so it may be incomplete.");
  }

  /** Throws if the file had records, and none could be read. */
  checkReadable(): void {
    if (this.#firstFault && this.#parts.length === 0)
      throw notAnExport(`No message could be read (${this.#firstFault}).`);
  }

  /** `orderElsewhere` is how the files that came with this one write their dates. */
  finish(orderElsewhere?: DateOrder): Part[] {
    const [example] = this.#undated.find(([, date]) => date.dmy !== date.mdy) ?? [];
    if (example) this.warnings.push(this.#dates.settle(example, orderElsewhere));
    this.#placeUndated();
    if (this.#firstFault)
      this.warnings.push(`Some messages could not be read. The first is ${this.#firstFault}.`);
    // Sorting would leave the messages of one minute the wrong way round.
    for (const part of this.#parts) if (part.trend < 0) part.messages.reverse();
    learnFromFileName(this.#parts, this.#options.fileName);
    return this.#parts;
  }

  #openPart(): OpenPart {
    if (this.#part) return this.#part;
    const file = { format: this.#format, fileName: this.#options.fileName };
    this.#part = { ...file, messages: [], skips: [], from: Infinity, to: -Infinity, trend: 0 };
    this.#parts.push(this.#part);
    return this.#part;
  }

  #placeUndated(): void {
    for (const [entry, date, part] of this.#undated) this.#place(entry, date, part);
    this.#undated = [];
  }

  #place({ place, written, message }: Entry, date: WrittenDate, part: OpenPart): void {
    const order = this.#dates.order ?? "dmy";
    const time = date[order];
    if (time === undefined) throw wrongDateOrder(written, place, order);
    part.from = Math.min(part.from, time);
    part.to = Math.max(part.to, time);
    part.trend += Math.sign(time - (part.latest ?? time));
    part.latest = time;

    const { since, until } = this.#options;
    if ((since && time < since.getTime()) || (until && time > until.getTime())) return;
    if (typeof message === "string" || !message.text) {
      const reason = typeof message === "string" ? message : "empty";
      return void part.skips.push({ time: new Date(time), reason });
    }
    const { id, channelId, author, text, replyTo, reactions } = message;
    part.messages.push({
      id: id && detached(id),
      channelId,
      time: new Date(time),
      author: this.#shared(author),
      text: detached(text),
      replyTo: replyTo && detached(replyTo),
      reactions,
    });
  }

  /** A million messages have a few thousand authors. */
  #shared(author: Author): Author {
    const key = `${author.id} ${author.name}`;
    let known = this.#authors.get(key);
    if (!known) this.#authors.set(detached(key), (known = structuredClone(author)));
    return known;
  }
}

/** In V8, a slice of a string keeps the whole chunk of the file alive, often at two bytes a character. */
const detached = (text: string) => Buffer.from(text).toString();

function wrongDateOrder(written: string, place: string, order: DateOrder): Failure {
  return new Failure({
    kind: "input",
    code: "AMBIGUOUS_DATE",
    message: `Dates were being read ${ORDER_WORDS[order]}, but "${written}" (${place}) can't be.`,
    suggestion: "Check --date-order if you passed it. If the file mixes both orders, export it again.",
  });
}

import { Failure } from "../../base/failure.ts";
import { excerpt } from "../body.ts";
import { type DateOrder, readWrittenDate, type WrittenDate } from "../time/written-date.ts";
import {
  type Author,
  type Channel,
  countSkip,
  type Guild,
  type Message,
  oldestFirst,
  type Skipped,
  type SkipReason,
  type Transcript,
} from "../transcript.ts";
import { DateOrderFinder, ORDER_WORDS } from "./dates.ts";
import { notAnExport } from "./failures.ts";

export interface Selection {
  /** Both ends are included. */
  since?: Date;
  until?: Date;
  dateOrder?: DateOrder;
}

/** One record of an export, as its format's reader found it. */
export interface Entry {
  /** Such as "line 12". */
  place: string;
  /** Its date, as the file spells it. */
  written: string;
  message: Omit<Message, "time"> | SkipReason;
}

/** Gathers what a reader finds into a transcript. It holds on only to messages within the range. */
export class Collector {
  guild: Guild = {};
  readonly channels: Channel[] = [];
  readonly warnings: string[] = [];
  /** The times of the file's first and last message, within the range or not. */
  readonly span = { from: Infinity, to: -Infinity };

  readonly #selection: Selection;
  readonly #dates: DateOrderFinder;
  readonly #messages: Message[] = [];
  readonly #skipped: Skipped = {};
  readonly #authors = new Map<string, Author>();
  #undated: [Entry, WrittenDate][] = [];
  #withChannel = 0;
  #firstFault: string | undefined;

  constructor(selection: Selection) {
    this.#selection = selection;
    this.#dates = new DateOrderFinder(selection.dateOrder);
  }

  add(entry: Entry, date = readWrittenDate(entry.written)): void {
    if (!date) return this.reject(entry.place, `"${excerpt(entry.written, 40)}" is not a date`);
    this.#dates.see(date);
    if (!this.#dates.order && date.dmy !== date.mdy) return void this.#undated.push([entry, date]);
    if (this.#dates.order && this.#undated.length > 0) this.#placeUndated();
    this.#place(entry, date);
  }

  /** Counts a record that can't be read. One of those is no reason to refuse the rest. */
  reject(place: string, problem: string): void {
    countSkip(this.#skipped, "unreadable");
    this.#firstFault ??= `${place}: ${problem}`;
  }

  /** Says which channel the messages since the last call were from. */
  endChannel(channel: Channel): void {
    for (const message of this.#messages.slice(this.#withChannel)) message.channelId ??= channel.id;
    this.#withChannel = this.#messages.length;
    if (!this.channels.some(({ id, name }) => id === channel.id && name === channel.name))
      this.channels.push(channel);
  }

  expectCount(stated: number | undefined, found: number): void {
    if (stated !== undefined && stated !== found)
      this.warnings.push(`The export says that it has ${stated} messages, but ${found} were found.`);
  }

  finish(): Transcript {
    const [example] = this.#undated[0] ?? [];
    if (example) {
      const order = ORDER_WORDS[this.#dates.settleByChronology(example)];
      this.warnings.push(`Dates were read ${order}, which puts them in order. --date-order overrules that.`);
      this.#placeUndated();
    }
    if (this.#firstFault) {
      if (this.span.from === Infinity) throw notAnExport(`No message could be read (${this.#firstFault}).`);
      this.warnings.push(`Some messages could not be read. The first is ${this.#firstFault}.`);
    }
    const messages = this.#messages.sort(oldestFirst).filter(isNoRepeat);
    return { guild: this.guild, channels: this.channels, messages, skipped: this.#skipped };
  }

  #placeUndated(): void {
    for (const [entry, date] of this.#undated) this.#place(entry, date);
    this.#undated = [];
  }

  #place({ place, written, message }: Entry, date: WrittenDate): void {
    const order = this.#dates.order ?? "dmy";
    const time = date[order];
    if (time === undefined) throw wrongDateOrder(written, place, order);
    this.span.from = Math.min(this.span.from, time);
    this.span.to = Math.max(this.span.to, time);

    const { since, until } = this.#selection;
    if ((since && time < since.getTime()) || (until && time > until.getTime())) return;
    if (typeof message === "string") return countSkip(this.#skipped, message);
    if (!message.text) return countSkip(this.#skipped, "empty");
    const { id, channelId, author, text, replyTo, reactions } = message;
    this.#messages.push({
      id,
      channelId,
      time: new Date(time),
      author: this.#shared(author),
      text: detached(text),
      replyTo,
      reactions,
    });
  }

  /** A million messages have a few thousand authors. */
  #shared(author: Author): Author {
    const key = `${author.id} ${author.name}`;
    let known = this.#authors.get(key);
    if (!known) this.#authors.set(detached(key), (known = { ...author, name: detached(author.name) }));
    return known;
  }
}

/** In V8, a slice of a string keeps the whole chunk of the file alive, often at two bytes a character. */
const detached = (text: string) => Buffer.from(text).toString();

/** Exports that were joined, and pages of the API, often overlap. */
function isNoRepeat(message: Message, index: number, messages: Message[]): boolean {
  const previous = messages[index - 1];
  return !message.id || message.id !== previous?.id || message.text !== previous.text;
}

function wrongDateOrder(written: string, place: string, order: DateOrder): Failure {
  return new Failure({
    kind: "input",
    code: "AMBIGUOUS_DATE",
    message: `Dates were being read ${ORDER_WORDS[order]}, but "${written}" (${place}) can't be.`,
    suggestion: "Check --date-order if you passed it. If the file mixes both orders, export it again.",
  });
}

import { readWrittenDate } from "../time/written-date.ts";
import type { Collector } from "./collector.ts";
import { MAX_MESSAGE_LENGTH, recordTooLong } from "./limits.ts";
import type { Part } from "./part.ts";
import { channelAt, statedCount } from "./plain-text.ts";
import { HEADING, type Heading, isPasted } from "./txt-heading.ts";
import { readTxtMessage } from "./txt-message.ts";

const RULE = /^\s{0,8}={20,}\s*$/;
const HEADER_FIELD = /^(Guild|Channel|Topic|Messages): (.*)/;

/** What is known of the export that is being read. */
interface Layout extends Pick<Part, "guild" | "channel"> {
  /** The exporter's header is between rules. A title that someone typed is not. */
  hasHeader?: boolean;
  hasDoubleGaps?: boolean;
  /** In 2019, the header had the count, and there was no footer. */
  stated?: number;
  found: number;
}

/** The number of the first line that shows the text to be a TXT export, or 0. */
export function firstTxtLine(head: string): number {
  const lines = head.split("\n", 50);
  const isMessage = (line: string) => readWrittenDate(HEADING.exec(line)?.[1] ?? "")?.hasTime;
  return lines.findIndex((line, index) => opensHeader(line, lines[index - 1]) || isMessage(line)) + 1;
}

/** Reads DiscordChatExporter's plain text, with or without its header and footer. */
export async function readTxt(text: AsyncIterable<string>, collector: Collector): Promise<void> {
  const reader = new TxtReader(collector);
  let unfinished = "";
  for await (const chunk of text) {
    const lines = (unfinished + chunk).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) reader.read(line);
    reader.checkLength(unfinished.length);
  }
  reader.read(unfinished);
  reader.endPart();
}

class TxtReader {
  readonly #collector: Collector;
  #layout: Layout = { found: 0 };
  #message: { heading: Heading; line: number; lines: string[]; length: number } | undefined;
  #lineNumber = 0;
  #previous = "";
  /** How many blank lines came before this one. */
  #gap = 0;

  constructor(collector: Collector) {
    this.#collector = collector;
  }

  read(line: string): void {
    this.#lineNumber++;
    const heading = this.#headingIn(line);
    const footer = RULE.test(this.#previous) && /^\s*Exported \S.* message\(s\)\s*$/.test(line);
    if (heading) {
      if (this.#message?.lines[0]) this.#layout.hasDoubleGaps ??= this.#gapAfterMessage() > 1;
      this.#endMessage();
      this.#message = { heading, line: this.#lineNumber, lines: [], length: 0 };
    } else if (footer || opensHeader(line, this.#previous)) {
      this.#message?.lines.pop();
      if (footer) this.#layout.stated = statedCount(line);
      this.endPart();
      this.#layout.hasHeader = !footer;
    } else if (line.startsWith("Channel: ") && this.#layout.channel && !this.#layout.hasHeader) {
      this.endPart();
    } else if (this.#message) {
      this.#message.lines.push(line);
      this.#message.length += line.length + 1;
      this.checkLength(0);
    }
    if (!this.#message) this.#readHeader(line);
    this.#gap = line.trim() ? 0 : this.#gap + 1;
    this.#previous = line;
  }

  checkLength(unfinished: number): void {
    if ((this.#message?.length ?? 0) + unfinished > MAX_MESSAGE_LENGTH)
      throw recordTooLong(`The message on line ${this.#message?.line ?? this.#lineNumber + 1}`);
  }

  endPart(): void {
    this.#endMessage();
    const { hasHeader, stated, found } = this.#layout;
    if (hasHeader && stated === undefined) this.#collector.warnOfMissingFooter();
    this.#collector.expectCount(stated, found);
    this.#collector.endPart(this.#layout);
    this.#layout = { found: 0 };
  }

  #headingIn(line: string): Heading | undefined {
    const [, written, rest] = HEADING.exec(line) ?? [];
    if (!written || !rest) return undefined;
    const last = this.#message?.heading;
    // Reading a date is the slowest step, and a busy channel has many messages to the minute.
    const date = written === last?.written ? last.date : this.#collector.readDate(written);
    const heading = { written, date, rest };
    const { hasHeader, hasDoubleGaps } = this.#layout;
    // A heading whose date can't be read is still one, and is reported.
    if (!last) return date?.hasTime || (hasHeader && /\p{Nd}:\p{Nd}/u.test(written)) ? heading : undefined;
    return isPasted(heading, last, { hasHeader, hasDoubleGaps, gap: this.#gapAfterMessage() })
      ? undefined
      : heading;
  }

  /** The exporter leaves two blank lines after a message, but writes its reactions on one of them. */
  #gapAfterMessage(): number {
    return this.#gap === 1 && this.#message?.lines.at(-3)?.startsWith("{Reactions}") ? 2 : this.#gap;
  }

  #readHeader(line: string): void {
    const [, field, value = ""] = HEADER_FIELD.exec(line.trim()) ?? [];
    const layout = this.#layout;
    if (field === "Guild") layout.guild = { name: value };
    if (field === "Channel") layout.channel ??= channelAt(value);
    if (field === "Topic" && layout.channel) layout.channel.topic = value;
    if (field === "Messages") layout.stated = statedCount(value);
  }

  #endMessage(): void {
    if (!this.#message) return;
    const { heading, line, lines } = this.#message;
    const { written, date, rest } = heading;
    this.#collector.add({ place: `line ${line}`, written, message: readTxtMessage(rest, lines) }, date);
    this.#message = undefined;
    this.#layout.found++;
  }
}

function opensHeader(line: string, previous = ""): boolean {
  return line.trimStart().startsWith("Guild: ") && RULE.test(previous);
}

import { readWrittenDate, type WrittenDate } from "../time/written-date.ts";
import type { Channel } from "../transcript.ts";
import type { Collector } from "./collector.ts";
import { damagedExport } from "./failures.ts";
import { MAX_MESSAGE_LENGTH } from "./limits.ts";
import { readTxtMessage } from "./txt-message.ts";

const RULE = /^={20,}\s*$/;
const HEADER_FIELD = /^(Guild|Channel|Topic): (.*)/;
const FOOTER = /^Exported (\d[\d,.\s']*) message\(s\)\s*$/;
const MESSAGE_START = /^\s{0,8}\[([^\]]{6,60})\]\s+(\S.*)/;

interface Start {
  written: string;
  date: WrittenDate;
  /** The author, and in a chat that was copied by hand, perhaps a colon and the text. */
  rest: string;
}

export function startsLikeTxt(head: string): boolean {
  const lines = head.split("\n", 50);
  return lines.some(
    (line, index) => startOf(line) ?? (line.startsWith("Guild: ") && RULE.test(lines[index - 1] ?? "")),
  );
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
  reader.finish();
}

class TxtReader {
  readonly #collector: Collector;
  #channel: Channel | undefined;
  #message: { start: Start; line: number; lines: string[]; length: number } | undefined;
  #lineNumber = 0;
  #previous = "";
  #count = 0;

  constructor(collector: Collector) {
    this.#collector = collector;
  }

  read(line: string): void {
    this.#lineNumber++;
    const previous = this.#previous;
    // The format escapes nothing, but the exporter leaves a blank line before each message.
    const mayStart = !this.#channel || !this.#message || previous.trim() === "";
    const start = mayStart ? startOf(line, this.#message?.start) : undefined;
    this.#previous = line;

    if (start) {
      this.#endMessage();
      this.#message = { start, line: this.#lineNumber, lines: [], length: 0 };
    } else if (FOOTER.test(line) && RULE.test(previous)) {
      this.#message?.lines.pop();
      this.#endMessage();
      this.#collector.expectCount(Number(line.replaceAll(/\D/g, "")), this.#count);
      this.#count = 0;
    } else if (this.#message) {
      this.#message.lines.push(line);
      this.#message.length += line.length + 1;
    } else {
      this.#readHeader(line);
    }
  }

  checkLength(unfinished: number): void {
    if ((this.#message?.length ?? 0) + unfinished <= MAX_MESSAGE_LENGTH) return;
    const line = this.#message?.line ?? this.#lineNumber + 1;
    throw damagedExport(`The message on line ${line} goes on for more than a million characters.`);
  }

  finish(): void {
    this.#endMessage();
    if (this.#channel) this.#collector.endChannel(this.#channel);
  }

  #readHeader(line: string): void {
    const [, field, value = ""] = HEADER_FIELD.exec(line.trim()) ?? [];
    if (field === "Guild") this.#collector.guild.name = value;
    if (field === "Topic" && this.#channel) this.#channel.topic = value;
    if (field === "Channel") this.#channel = channelAt(value.split(" / "));
  }

  #endMessage(): void {
    if (!this.#message) return;
    const { start, line, lines } = this.#message;
    const { written, date, rest } = start;
    this.#collector.add({ place: `line ${line}`, written, message: readTxtMessage(rest, lines) }, date);
    this.#message = undefined;
    this.#count++;
  }
}

function startOf(line: string, last?: Start): Start | undefined {
  const [, written, rest] = MESSAGE_START.exec(line) ?? [];
  if (!written || !rest) return undefined;
  // Reading a date is the slowest step, and a busy channel has many messages to the minute.
  const date = written === last?.written ? last.date : readWrittenDate(written);
  return date?.hasTime ? { written, date, rest } : undefined;
}

/** `channel`, `category / channel`, or `category / channel / thread`. */
function channelAt([first = "", second, ...thread]: string[]): Channel {
  if (second === undefined) return { name: first };
  if (thread.length === 0) return { name: second, category: first };
  return { name: thread.join(" / "), category: first, parent: { name: second } };
}

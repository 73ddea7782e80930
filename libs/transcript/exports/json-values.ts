import type { ZodError } from "zod";
import { isRecord } from "../../base/text/index.ts";
import { behindStarter, readMessage, REPLY } from "../discord/message.ts";
import { discordMessage } from "../discord/shape.ts";
import type { Collector } from "./collector.ts";
import { exporterHeader, exporterMessage, placeOf, readExporterMessage } from "./exporter-message.ts";
import { notAnExport } from "./failures.ts";

/** Takes the values of a JSON export as they are parsed: messages one by one, then the document around them. */
export class JsonValues {
  readonly #collector: Collector;
  #count = 0;
  #countBefore = 0;
  #guildId: string | undefined;

  constructor(collector: Collector) {
    this.#collector = collector;
  }

  addMessage(value: unknown): void {
    const place = `message ${++this.#count}`;
    const isFromApi = isRecord(value) && isRecord(value.author) && "username" in value.author;
    if (isFromApi) return this.#addFromApi(value, place);

    const { data, error } = exporterMessage.safeParse(value);
    if (error) return this.#collector.reject(place, problemOf(error));
    this.#collector.add({ place, written: data.timestamp, message: readExporterMessage(data) });
  }

  /** The guild and channel are read last, since a document's keys may come in any order. */
  endDocument(document: Record<string, unknown>): void {
    if (!Array.isArray(document.messages)) throw notAnExport('The JSON has no list of "messages".');
    // In a list of exports, each still holds its messages.
    for (const message of document.messages) this.addMessage(message);

    const header = exporterHeader.parse(document);
    this.#collector.endPart({ ...placeOf(header), ...(!header.guild && { guild: { id: this.#guildId } }) });
    this.#collector.expectCount(header.messageCount, this.#count - this.#countBefore);
    this.#countBefore = this.#count;
  }

  /** The API's messages have no document around them. */
  finish(): void {
    this.#collector.endPart({ guild: { id: this.#guildId } });
  }

  #addFromApi(value: unknown, place: string): void {
    const { data, error } = discordMessage.safeParse(value);
    if (error) return this.#collector.reject(place, problemOf(error));

    const message = behindStarter(data);
    // History doesn't name its guild, which jump links need, except in a reply's reference.
    const repliedIn = data.type === REPLY ? data.message_reference?.guild_id : undefined;
    this.#guildId ??= data.guild_id ?? repliedIn ?? undefined;
    // The message that a reply answers is in the file too, and needs no quoting.
    const read = readMessage({ ...message, referenced_message: null }, { find: () => undefined });
    this.#collector.add({ place, written: message.timestamp, message: read });
  }
}

function problemOf({ issues: [issue] }: ZodError): string {
  return issue?.path.length
    ? `its "${issue.path.join(".")}" is missing or of the wrong type`
    : "it is not an object";
}

import { timeOf } from "../../base/id-times.ts";
import { describeBody } from "../body.ts";
import { spellOut } from "../discord/markup.ts";
import type { Author, Channel, Guild } from "../transcript.ts";
import type { Collector, Entry } from "./collector.ts";
import { markdownOf } from "./html-markdown.ts";
import { bodyIn, parentIn, reactionsIn, REPLY } from "./html-message.ts";
import { type Element, findAll, hasClass, textOf } from "./html-tree.ts";
import { channelAt, isNotice, statedCount } from "./plain-text.ts";

// Each list has today's class, and then those of earlier years.
const HEADER = ["preamble", "info"];
const FOOTER = ["postamble"];
const MESSAGE = ["chatlog__message-container", "chatlog__message"];
const AUTHOR = ["chatlog__author", "chatlog__author-name"];
const BOT_TAG = ["chatlog__author-tag", "chatlog__bot-label", "chatlog__bot-tag"];
const TIMESTAMP = ["chatlog__timestamp", "chatlog__system-notification-timestamp"];
/** Until 2022 these stood before a group's messages. Now they are within the first. */
const BYLINE = [...AUTHOR, ...BOT_TAG, ...TIMESTAMP, ...REPLY];
/** The earliest pages have no element around a message. */
const BARE_MESSAGE = ["chatlog__content", "chatlog__attachment", "chatlog__embed"];
const PIECES = [...HEADER, ...FOOTER, ...MESSAGE, ...BYLINE, ...BARE_MESSAGE];

const UNKNOWN: Author = { name: "unknown", isBot: false };

/** Takes the pieces of a page as they are parsed: its header, its messages one by one, and its footer. */
export class HtmlPage {
  isExport = false;
  readonly #collector: Collector;
  #header: { guild: Guild; channel?: Channel } | undefined;
  #stated: number | undefined;
  #found = 0;
  #group: { author: Author; written?: string; reply?: Element } = { author: UNKNOWN };

  constructor(collector: Collector) {
    this.#collector = collector;
  }

  /** Says whether the element that has just opened is a piece, to be given to `add` once it is whole. */
  opens(element: Element): boolean {
    if (hasClass(element, ["chatlog", ...MESSAGE])) this.isExport = true;
    if (hasClass(element, ["chatlog__message-group"])) this.#group = { author: UNKNOWN };
    return hasClass(element, PIECES);
  }

  add(piece: Element): void {
    if (hasClass(piece, HEADER)) this.#readHeader(piece);
    else if (hasClass(piece, FOOTER))
      this.#stated = statedCount(/Exported([^(]*)/.exec(textOf(piece))?.[1] ?? "");
    else if (hasClass(piece, BYLINE)) this.#readByline(piece);
    else this.#readMessage(hasClass(piece, MESSAGE) ? piece : { ...piece, children: [piece] });
  }

  end(): void {
    if (this.#header && this.#stated === undefined) this.#collector.warnOfMissingFooter();
    this.#collector.expectCount(this.#stated, this.#found);
    this.#collector.endPart(this.#header);
    this.#stated = undefined;
    this.#found = 0;
  }

  #readHeader(header: Element): void {
    const [guild, channel, ...others] = findAll(header, (element) =>
      element.classes.some((name) => /^(?:preamble__entry|info__(?:guild-name|channel-.*))$/.test(name)),
    );
    if (!guild) return;
    if (this.#header) this.end();
    const name = textOf(guild).trim();
    // The page has the server's id only in the address of its icon.
    const [icon] = findAll(header, ["preamble__guild-icon", "info__guild-icon"]);
    const id =
      name === "Direct Messages" ? "@me" : /\/icons\/(\d{17,20})\//.exec(icon?.attributes.src ?? "")?.[1];
    this.#header = { guild: { id, name }, channel: channel && channelAt(textOf(channel).trim()) };

    for (const entry of others) {
      const text = markdownOf(entry);
      if (hasClass(entry, ["info__channel-message-count"])) this.#stated = statedCount(text);
      else if (this.#header.channel && !/^(?:After|Before|Between) .*\p{Nd}:\p{Nd}/u.test(text))
        this.#header.channel.topic ??= text;
    }
  }

  #readByline(element: Element): void {
    const group = this.#group;
    if (hasClass(element, REPLY)) group.reply = element;
    else if (hasClass(element, TIMESTAMP)) group.written = textOf(element).trim();
    else if (hasClass(element, BOT_TAG)) group.author = { ...group.author, isBot: true };
    else {
      const { title, "data-user-id": id } = element.attributes;
      group.author = { id, name: textOf(element).trim() || title || UNKNOWN.name, isBot: false };
    }
  }

  #readMessage(element: Element): void {
    for (const byline of findAll(element, BYLINE, ["chatlog__forwarded"])) this.#readByline(byline);
    const id = element.attributes["data-message-id"];
    // The date that is shown is in the exporter's locale and zone, and only a group's first message has one.
    const written = id && /^\d{15,20}$/.test(id) ? timeOf(id).toISOString() : (this.#group.written ?? "");
    this.#collector.add({
      place: `message ${++this.#found}`,
      written,
      message: this.#messageIn(element, id),
    });
    this.#group.reply = undefined;
  }

  #messageIn(element: Element, id: string | undefined): Entry["message"] {
    const { author, reply } = this.#group;
    if (findAll(element, ["chatlog__system-notification-content"]).length > 0) return "system";
    const replyTo = reply && parentIn(reply);
    if (author.isBot && !replyTo && /used \/summarize\s*$/.test(textOf(reply))) return "own";
    const body = bodyIn(element);
    // Earlier layouts show a notice as a message.
    if (!hasClass(element, ["chatlog__message-container"]) && isNotice(body.content)) return "system";
    return { id, author, text: spellOut(describeBody(body)), replyTo, reactions: reactionsIn(element) };
  }
}

import { characterBoundary } from "../../base/wording.ts";
import type { SharedLink } from "./links.ts";
import { hostOf } from "./prose.ts";
import type { Post, Sentence } from "./types.ts";

const QUOTE_LENGTH = 240;
const EXCERPT_LENGTH = 360;
const CAPTION_LENGTH = 160;
const NAME_LENGTH = 40;

/** Controls, and the marks that reorder text on screen. */
const INVISIBLE = /[\p{Cc}\p{Zl}\p{Zp}\u202A-\u202E\u2066-\u2069]/gu;

/** A lone underscore inside a word is not emphasis, and escaping it would spoil every file name in a terminal. */
const MARKUP = /[\\*~`|<>]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

export function shorten(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const head = text.slice(0, characterBoundary(text, limit));
  const space = head.lastIndexOf(" ");
  return `${space > limit * 0.7 ? head.slice(0, space) : head}…`;
}

/** Chat as plain text. Square brackets become round, so no reader of any Markdown takes them for a marker or a link. */
function plain(text: string, limit: number): string {
  return shorten(text.replace(INVISIBLE, " ").trim(), limit)
    .toWellFormed()
    .replaceAll("[", "(")
    .replaceAll("]", ")")
    .replaceAll("://", ": //")
    .replace(MARKUP, "\\$&");
}

const bullet = ({ message }: Post, text: string) => `- ${text} [${message.marker}]`;

/** In italics, since a name such as "1." or "#" would be markup at the start of a bullet. */
const speaker = ({ message }: Post) => `*${plain(message.author, NAME_LENGTH) || "Someone"}:*`;

export const quote = ({ post, text }: Pick<Sentence, "post" | "text">) =>
  bullet(post, `${speaker(post)} ${plain(text, QUOTE_LENGTH)}`);

/** A longer quote, in which an address stays whole. */
export function excerpt({ post, text }: Pick<Sentence, "post" | "text">): string {
  const pieces = shorten(text, EXCERPT_LENGTH)
    .split(/(?:^| )<?(https?:\/\/[^\s<>…]+)>?(?= |$)/)
    .map((piece, index) => (index % 2 ? address(piece) : plain(piece, Infinity)));
  return bullet(post, [speaker(post), ...pieces].filter(Boolean).join(" "));
}

function address(url: string): string {
  const encode = (mark: string) => `%${Buffer.from(mark).toString("hex").toUpperCase()}`;
  return `<${url.replace(/[[\]<>`|*\\\p{Cc}]/gu, encode)}>`;
}

export function linkLine({ post, url, caption }: SharedLink): string {
  // The host stood in for the address, which now follows.
  const host = ` ${hostOf(url)}`;
  const lead = caption?.endsWith(host) ? caption.slice(0, -host.length) : caption;
  const words = lead ? `${plain(lead, CAPTION_LENGTH)} ` : "";
  return bullet(post, `${speaker(post)} ${words}${address(url)}`);
}

export function topicHeading(
  title: string,
  posts: readonly Post[],
  show: { dates?: Intl.DateTimeFormat; channel: boolean },
): string {
  const [first, last] = [posts[0]?.message, posts.at(-1)?.message];
  const facts = [
    show.channel && first?.channel && `#${plain(first.channel, NAME_LENGTH)}`,
    first?.time && last?.time && show.dates?.formatRange(first.time, last.time),
  ].filter(Boolean);
  return `**${plain(title, QUOTE_LENGTH)}**${facts.length > 0 ? ` (${facts.join(", ")})` : ""}`;
}

/** Empty when the chat has only one channel. */
export function channelHeading([first]: readonly Post[]): string {
  return first?.message.channel ? `**#${plain(first.message.channel, NAME_LENGTH)}**` : "";
}

export const section = (heading: string, lines: string[]) =>
  lines.length > 0 ? `### ${heading}\n${lines.join("\n")}` : "";

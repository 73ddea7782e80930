import type { APIEmbed } from "discord.js";
import type { Root } from "mdast";
import { clip } from "../../base/wording.ts";
import { MAX_CONTENT, type OutgoingMessage } from "../../discord/index.ts";
import type { Summary } from "../../summary/index.ts";
import { inDiscordBlocks } from "./discord-markdown.ts";
import { splitAt } from "./split.ts";

const MAX_DESCRIPTION = 4096;
const MAX_EMBED_TOTAL = 6000;
const MAX_FOOTER = 500;
const COLOR = 0x5865f2;
const FILE_NAME = "summary.md";
const CONTINUED = `*The summary is too long for one message. All of it is in ${FILE_NAME}.*`;

interface Parts {
  heading: string;
  body: Pick<Summary, "text" | "tree">;
  /** Plain text. */
  footer: string;
}

/** One message within Discord's limits: as much of the body as fits, and all of it attached if that is less. */
export function fitMessage(parts: Parts): OutgoingMessage {
  const content = wholeLines(parts.heading, MAX_CONTENT);
  const footer = clip(parts.footer, MAX_FOOTER);
  const room = MAX_EMBED_TOTAL - footer.length;

  const tree = inDiscordBlocks(parts.body.tree);
  const whole = paginate(tree, room);
  if (whole.isComplete)
    return { content, embeds: toEmbeds(whole.pages.length > 0 ? whole.pages : ["…"], footer) };

  const { pages } = paginate(tree, room - CONTINUED.length);
  return {
    content,
    embeds: toEmbeds([...pages, CONTINUED], footer),
    files: [{ name: FILE_NAME, data: parts.body.text }],
  };
}

/** A third page helps when the first had to end early, as before a long code block. */
const MAX_PAGES = 3;
/** Less room than this would only hold a fragment. */
const MIN_PAGE = 500;

function paginate(tree: Root, room: number) {
  const pages: string[] = [];
  let rest = tree;
  while (rest.children.length > 0 && pages.length < MAX_PAGES) {
    const split = splitAt(rest, Math.min(room, MAX_DESCRIPTION));
    const isLast = split.rest.children.length === 0;
    if (!isLast && (!split.head || room < MIN_PAGE)) break;
    if (split.head) pages.push(split.head);
    room -= split.head.length;
    rest = split.rest;
  }
  return { pages, isComplete: rest.children.length === 0 };
}

function wholeLines(text: string, maxLength: number): string {
  const end = `${text}\n`.lastIndexOf("\n", maxLength);
  return end > 0 ? text.slice(0, end) : clip(text, maxLength);
}

function toEmbeds(pages: string[], footer: string): APIEmbed[] {
  return pages.map((description, index) => ({
    description,
    color: COLOR,
    footer: index === pages.length - 1 ? { text: footer } : undefined,
  }));
}

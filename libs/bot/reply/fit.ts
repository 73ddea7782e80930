import type { APIEmbed } from "discord.js";
import { clip } from "../../base/wording.ts";
import type { OutgoingMessage } from "../../discord/index.ts";
import { splitAt } from "./split.ts";

const MAX_CONTENT = 2000;
const MAX_DESCRIPTION = 4096;
const MAX_EMBED_TOTAL = 6000;
const MAX_FOOTER = 500;
const COLOR = 0x5865f2;
const FILE_NAME = "summary.md";
const CONTINUED = `*The summary is too long for one message. All of it is in ${FILE_NAME}.*`;

interface Parts {
  heading: string;
  body: string;
  /** Plain text. */
  footer: string;
}

/** One message within Discord's limits: as much of the body as fits, and all of it attached if that is less. */
export function fitMessage(parts: Parts): OutgoingMessage {
  const content = splitAt(parts.heading, MAX_CONTENT).head;
  const footer = clip(parts.footer, MAX_FOOTER);
  const room = MAX_EMBED_TOTAL - footer.length;

  const whole = paginate(parts.body, room);
  if (whole.isComplete) return { content, embeds: toEmbeds(whole.pages, footer) };

  const { pages } = paginate(parts.body, room - CONTINUED.length);
  return {
    content,
    embeds: toEmbeds([...pages, CONTINUED], footer),
    files: [{ name: FILE_NAME, data: parts.body }],
  };
}

/** A third page helps when the first had to end early, as before a long code block. */
const MAX_PAGES = 3;
/** Less room than this would only hold a fragment. */
const MIN_PAGE = 500;

function paginate(text: string, room: number) {
  const pages: string[] = [];
  let rest = text.trim();
  while (rest && pages.length < MAX_PAGES && room >= Math.min(MIN_PAGE, rest.length)) {
    const split = splitAt(rest, Math.min(room, MAX_DESCRIPTION));
    if (!split.head) break;
    pages.push(split.head);
    room -= split.head.length;
    rest = split.rest;
  }
  return { pages, isComplete: rest === "" };
}

function toEmbeds(pages: string[], footer: string): APIEmbed[] {
  return pages.map((description, index) => ({
    description,
    color: COLOR,
    footer: index === pages.length - 1 ? { text: footer } : undefined,
  }));
}

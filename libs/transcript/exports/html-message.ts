import type { Body, Embed } from "../body.ts";
import { fileNameOf } from "../discord/contents.ts";
import { markdownOf } from "./html-markdown.ts";
import { type Element, findAll, textOf } from "./html-tree.ts";

export const REPLY = ["chatlog__reply", "chatlog__reference"];
const FORWARD = ["chatlog__forwarded"];
const EMBED = ["chatlog__embed"];
const CONTENT = ["chatlog__content", "chatlog__forwarded-content", "chatlog__markdown-preserve"];
/** What these hold is from another message, or from a web page. */
const QUOTED = [...REPLY, ...FORWARD, ...EMBED];

/** All that a message's element says. */
export function bodyIn(message: Element): Body {
  const all = (...classes: string[]) => findAll(message, classes, QUOTED);
  const content = all(...CONTENT)
    .map(markdownOf)
    .join("\n");
  const [forward] = all(...FORWARD);
  return {
    content,
    forwarded: forward && bodyIn(forward),
    attachments: all("chatlog__attachment", "chatlog__forwarded-attachment").map(attachmentIn),
    stickers: all("chatlog__sticker").map(({ attributes }) => attributes.title ?? "sticker"),
    embeds: all(...EMBED).flatMap((embed) => embedIn(embed, content) ?? []),
  };
}

export function reactionsIn(message: Element): number {
  const counts = findAll(message, ["chatlog__reaction-count"]);
  return counts.reduce((sum, count) => sum + (Number(textOf(count)) || 1), 0);
}

/** The id of the message that a reply's header points to. */
export function parentIn(reply: Element): string | undefined {
  const [link] = findAll(reply, ["chatlog__reply-link", "chatlog__reference-link"]);
  return /scrollToMessage\D{1,20}(\d+)/.exec(link?.attributes.onclick ?? "")?.[1];
}

/** The address is the last resort, as the exporter adds a hash to the name of a file that it downloads. */
function attachmentIn(attachment: Element): string {
  const [name] = findAll(attachment, ["chatlog__attachment-generic-name", "chatlog__attachment-filename"]);
  if (name) return textOf(name).trim();
  const [titled] = findAll(attachment, ({ attributes }) => attributes.title);
  const label = (titled?.attributes.title ?? attachment.attributes.title ?? textOf(attachment)).trim();
  return /^\w+: (.{1,300}) \([^()]{1,20}\)$/.exec(label)?.[1] ?? fileNameOf(addressIn(attachment) ?? "file");
}

function embedIn(embed: Element, content: string): Embed | undefined {
  const first = (within: Element, ...names: string[]) =>
    findAll(
      within,
      names.map((name) => `chatlog__embed-${name}`),
    )[0];
  // The exporter makes up a card for an invitation's link.
  if (first(embed, "invite-container")) return undefined;
  const title = first(embed, "title");
  const words = {
    author: { name: textOf(first(embed, "author", "author-name")).trim() },
    title: markdownOf(title && (findAll(title, ({ tag }) => tag === "a")[0] ?? title)),
    description: markdownOf(first(embed, "description")),
    fields: findAll(embed, ["chatlog__embed-field"]).map((field) => ({
      name: markdownOf(first(field, "field-name")),
      value: markdownOf(first(field, "field-value")),
    })),
  };
  if (words.author.name || words.title || words.description || words.fields.length > 0)
    return { ...words, url: title && addressIn(title) };
  // The picture behind a link in the text adds nothing to it.
  return /https?:\/\//.test(content) ? undefined : { url: addressIn(embed) };
}

function addressIn(element: Element): string | undefined {
  const address = ({ attributes: { href, src } }: Element) => {
    const url = href ?? src;
    // A page that a browser saved may have whole pictures in its addresses.
    return url?.startsWith("data:") ? undefined : url;
  };
  return address(element) ?? findAll(element, address).map(address)[0];
}

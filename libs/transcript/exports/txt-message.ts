import { type Body, describeBody } from "../body.ts";
import { fileNameOf } from "../discord/contents.ts";
import { spellOut } from "../discord/markup.ts";
import type { Entry } from "./collector.ts";
import { countReactions, isNotice } from "./plain-text.ts";

const BLOCK_TITLE = /^\{(Forwarded Message|Attachments|Embed|Stickers|Reactions)\}\s*$/;
const ADDRESS = /^https?:\/\/\S+$/;

/** Reads one message of a TXT export: what follows the date on its first line, and its other lines. */
export function readTxtMessage(heading: string, lines: string[]): Entry["message"] {
  const [name = "", ...words] = heading
    .trimEnd()
    .replace(/ \(pinned\)$/, "")
    .split(/:(?: |$)/);
  // WhatsApp puts a left-to-right mark before words of its own, such as "image omitted".
  const content = words.length > 0 ? [words.join(": ").replace(/^\u200E/, "")] : [];
  const blocks: { title: string; lines: string[] }[] = [];
  for (const line of lines) {
    const title = BLOCK_TITLE.exec(line)?.[1];
    if (title) blocks.push({ title, lines: [] });
    else if (blocks.length === 0) content.push(line);
    else if (line.trim()) blocks.at(-1)?.lines.push(line.trim());
  }

  const said = content.join("\n");
  if (isNotice(said)) return "system";
  const author = { name, isBot: false };
  if (blocks.length === 0) return { author, text: spellOut(said.trim()), reactions: 0 };

  const titled = (title: string) =>
    blocks.filter((block) => block.title === title).map((block) => block.lines);
  const [forwarded] = titled("Forwarded Message");
  const body: Body = {
    content: said,
    forwarded: forwarded && {
      content: forwarded.filter((line) => !line.startsWith("Originally sent: ")).join("\n"),
    },
    attachments: titled("Attachments").flat().map(fileNameOf),
    stickers: titled("Stickers").flat().map(fileNameOf),
    embeds: titled("Embed").map((embed) => ({
      url: embed.find((line) => ADDRESS.test(line)),
      description: embed.filter((line) => !ADDRESS.test(line)).join(" — "),
    })),
  };
  const reactions = countReactions(titled("Reactions").flat().join(" "));
  return { author, text: spellOut(describeBody(body)), reactions };
}

import type { APIEmbed } from "discord.js";
import { clip } from "../../base/wording.ts";
import type { OutgoingMessage } from "../../discord/index.ts";

const COLORS = { good: 0x3ba55d, warning: 0xfaa81a, bad: 0xed4245, plain: 0x5865f2 };
/** Discord allows 4,096, and the last line has to fit too. */
const MAX_DESCRIPTION = 4000;
const MAX_LINE = 1500;

export type Tone = keyof typeof COLORS;
export type Line = string | undefined | false;
export type Card = Required<Pick<OutgoingMessage, "files">> & { embeds: APIEmbed[] };

export const toneOf = ({ embeds }: Card) =>
  (Object.keys(COLORS) as Tone[]).find((tone) => COLORS[tone] === embeds[0]?.color) ?? "plain";

/** A reply to an admin. Lines are Markdown, already escaped; those that don't fit go in an attached file. */
export function card(tone: Tone, title: string, lines: Line[]): Card {
  const all = lines.filter((line) => typeof line === "string").map((line) => clip(line, MAX_LINE));
  let length = 0;
  const shown = all.filter((line) => (length += line.length + 1) <= MAX_DESCRIPTION);
  const isCut = shown.length < all.length;
  const description = [...shown, ...(isCut ? ["… The attached file has all of it."] : [])].join("\n").trim();
  return {
    embeds: [{ color: COLORS[tone], title, description }],
    files: isCut ? [{ name: "details.md", data: all.join("\n") }] : [],
  };
}

import { clip, count } from "../base/wording.ts";

/** All that a message says, in the terms that Discord's API and the export formats have in common. */
export interface Body {
  content: string;
  attachments?: string[];
  stickers?: string[];
  embeds?: Embed[];
  poll?: Poll;
  forwarded?: Body;
}

export interface Embed {
  title?: string | null;
  description?: string | null;
  url?: string | null;
  author?: { name?: string | null } | null;
  fields?: { name: string; value: string }[] | null;
}

export interface Poll {
  question: string;
  /** `votes` is missing when Discord has not counted them. */
  answers: { text: string; votes?: number }[];
  isClosed: boolean;
}

/** A link preview is the web page's words, not the member's, so a little of it is enough. */
const PREVIEW_LENGTH = 200;

/** The text of a message: its content, then a line for each thing that came with it. Empty if it has neither. */
export function describeBody({ content, attachments, stickers, embeds, poll, forwarded }: Body): string {
  if (!forwarded && !poll && !embeds?.length && !attachments?.length && !stickers?.length)
    return content.trim();
  const lines = [content.trim()];
  if (forwarded) lines.push(`(forwarded) ${describeBody(forwarded)}`.trimEnd());
  if (poll) lines.push(describePoll(poll));
  for (const embed of embeds ?? []) lines.push(describeEmbed(embed, content));
  for (const name of attachments ?? []) lines.push(`(attachment: ${oneLine(name)})`);
  for (const name of stickers ?? []) lines.push(`(sticker: ${oneLine(name)})`);
  return lines.filter(Boolean).join("\n");
}

function describePoll({ question, answers, isClosed }: Poll): string {
  const choices = answers.map(({ text, votes }) =>
    votes === undefined ? text : `${text}: ${count(votes, "vote")}`,
  );
  return oneLine(`(poll: ${question} — ${choices.join("; ")}${isClosed ? " — closed" : ""})`);
}

function describeEmbed({ author, title, description, fields, url }: Embed, content: string): string {
  const parts = [author?.name, title, description, ...(fields ?? []).map((f) => `${f.name}: ${f.value}`)];
  const words = parts.filter(Boolean).join(" — ");
  if (url && content.includes(url)) return words && `(embed: ${excerpt(words, PREVIEW_LENGTH)})`;
  return `(embed: ${oneLine(`${words} ${url ?? ""}`) || "image"})`;
}

export function excerpt(text: string, maxLength: number): string {
  return clip(oneLine(text), maxLength);
}

function oneLine(text: string): string {
  return text.replaceAll(/\s+/g, " ").trim();
}

import { clip, count } from "../base/wording.ts";

/** All that a message says, in the terms that Discord's API and the export formats have in common. */
export interface Body {
  content: string;
  /** File names. Discord hides a file whose name begins with `SPOILER_`. */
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
const SPOILERS = /\|\|[^]+?\|\|/g;

/** The text of a message: its content, then a line for each thing that came with it. Empty if it has neither. */
export function describeBody({ content, attachments, stickers, embeds, poll, forwarded }: Body): string {
  if (!forwarded && !poll && !embeds?.length && !attachments?.length && !stickers?.length)
    return content.trim();
  const lines = [content.trim()];
  if (forwarded) lines.push(`(forwarded) ${describeBody(forwarded)}`.trimEnd());
  if (poll) lines.push(describePoll(poll));
  for (const embed of embeds ?? []) lines.push(describeEmbed(embed, content));
  for (const name of attachments ?? []) lines.push(describeAttachment(oneLine(name)));
  for (const name of stickers ?? []) lines.push(`(sticker: ${oneLine(name)})`);
  return joinLines(lines);
}

/** Loose bars, as in `a || b`, are parted if they would pair with those of a spoiler on another line. */
export function joinLines(lines: readonly string[]): string {
  const mayPair = lines.filter((line) => line.includes("||")).length > 1;
  return lines
    .filter(Boolean)
    .map((line) => (mayPair ? line.replaceAll(/(\|\|[^]+?\|\|)|\|\|/g, (_, whole = "| |") => whole) : line))
    .join("\n");
}

/** Marks text as Discord does. Spoilers don't nest. */
export function asSpoiler(text: string): string {
  return text && `||${text.replaceAll(/\|{2,}|^\||\|$/g, "")}||`;
}

function describeAttachment(name: string): string {
  return `(attachment: ${name.startsWith("SPOILER_") ? asSpoiler(name) : name})`;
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
  // Discord hides the preview of a hidden link. A preview may give another address, as after a redirect.
  const isPreview = url && content.includes(url);
  const isHidden = url && content.match(SPOILERS)?.some((hidden) => hidden.includes(isPreview ? url : "://"));
  const text = isPreview ? opening(words, PREVIEW_LENGTH) : oneLine(`${words} ${url ?? ""}`) || "image";
  return text && `(embed: ${isHidden ? asSpoiler(text) : text})`;
}

/** The start of what someone wrote. The cut opens no spoiler, and leaves no piece of a secret too short to know. */
export function opening(text: string, maxLength: number): string {
  const whole = oneLine(text);
  if (whole.length <= maxLength) return whole;
  const start = clip(whole, maxLength)
    .slice(0, -1)
    .replace(/[!-~]+$/, "");
  const isInSpoiler = [...whole.matchAll(SPOILERS)].some(
    ({ index, 0: hidden }) => index < start.length && start.length < index + hidden.length,
  );
  return isInSpoiler ? `${start}…||` : `${start}…`;
}

export function excerpt(text: string, maxLength: number): string {
  return clip(oneLine(text), maxLength);
}

function oneLine(text: string): string {
  return text.replaceAll(/\s+/g, " ").trim();
}

import { VARIABLE_PREFIXES } from "../base/model-providers.ts";

/** Someone's text as one line that Discord shows as typed: no formatting, link or mention. */
export function escapeText(text: string): string {
  return text
    .toWellFormed()
    .replaceAll(/[\s\p{Cc}\p{Bidi_Control}]+/gu, " ")
    .trim()
    .replaceAll(/[\\*_~`|[\]<>@]|^[#+-]|:(?=\/\/)|(?<=^\d+)\.(?= )/g, "\\$&");
}

const SETTING = new RegExp(`\\b(?:${VARIABLE_PREFIXES.join("|")})_[A-Z]`);
const FOR_THE_OPERATOR = "Only the bot's operator can change its settings.";

/**
 * A failure's words as Markdown, saying who can apply a remedy that names a setting. Channel mentions are kept:
 * a failure never spells a channel's name, since it may be stored and shown to someone else, and Discord shows
 * each reader only the names that they may see.
 */
export function explainToMember(explanation: string): string {
  const words = SETTING.test(explanation) ? `${explanation} ${FOR_THE_OPERATOR}` : explanation;
  return escapeText(words).replaceAll(/\\<#(\d+)\\>/g, "<#$1>");
}

/** A time that each reader sees in their own zone: with its date (`f`), or as "in 5 minutes" (`R`). */
export function timestamp(time: Date, style: "f" | "R" = "f"): string {
  return `<t:${Math.floor(time.getTime() / 1000)}:${style}>`;
}

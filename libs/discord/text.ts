/** Someone's text as one line that Discord shows as typed: no formatting, link or mention. */
export function escapeText(text: string): string {
  return text
    .toWellFormed()
    .replaceAll(/[\s\p{Cc}\p{Bidi_Control}]+/gu, " ")
    .trim()
    .replaceAll(/[\\*_~`|[\]<>@]|^[#+-]|:(?=\/\/)|(?<=^\d+)\.(?= )/g, "\\$&");
}

/**
 * Escapes a failure's words, but keeps its channel mentions. A failure never spells a channel's name, since it
 * may be stored and shown to someone else, and Discord shows each reader only the names that they may see.
 */
export function escapeExplanation(explanation: string): string {
  return escapeText(explanation).replaceAll(/\\<#(\d+)\\>/g, "<#$1>");
}

/** A time that each reader sees in their own zone: with its date (`f`), or as "in 5 minutes" (`R`). */
export function timestamp(time: Date, style: "f" | "R" = "f"): string {
  return `<t:${Math.floor(time.getTime() / 1000)}:${style}>`;
}

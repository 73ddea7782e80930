import { westernDigits } from "../time/locales.ts";
import type { Channel } from "../transcript.ts";

/** CSV and TXT have no message types. The exporter writes these words for Discord's own notices; the last is WhatsApp's. */
const NOTICE =
  /^(?:Pinned a message\.|Started a thread\.|Joined the server\.|Left the group\.|Changed the channel (?:icon\.|name(?:\.|: .{1,100}))|(?:Added|Removed) .{1,40} (?:to|from) the group\.|Started a call that lasted [\d,.]+ minutes\.|Messages and calls are end-to-end encrypted\..{0,200})$/;

export function isNotice(content: string): boolean {
  return NOTICE.test(content.trim());
}

/** The total of `👋 (2),🎉 (1)`, or of `👋 (2) 🎉`, where a count of one is left out. */
export function countReactions(written: string): number {
  if (!written) return 0;
  const reactions = written.matchAll(/[^\s,()]+(?: ?\((\d+)\))?/g);
  return [...reactions].reduce((sum, [, count = 1]) => sum + Number(count), 0);
}

/** The number in `Exported 1,519 message(s)`, which is written as the exporter's locale has it. */
export function statedCount(line: string): number | undefined {
  const digits = westernDigits(line).replaceAll(/\D/g, "");
  return digits ? Number(digits) : undefined;
}

/** Reads `channel`, `category / channel`, or `category / channel / thread`. */
export function channelAt(path: string): Channel {
  const [first = "", second, ...thread] = path.split(" / ");
  if (second === undefined) return { name: first.replace(/^#/, "") };
  if (thread.length === 0) return { name: second, category: first };
  return { name: thread.join(" / "), category: first, parent: { name: second } };
}

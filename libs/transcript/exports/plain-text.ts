/** CSV and TXT have no message types. The exporter writes these words for Discord's own notices. */
const NOTICE =
  /^(?:Pinned a message\.|Started a thread\.|Joined the server\.|Left the group\.|Changed the channel (?:icon\.|name(?:\.|: .{1,100}))|(?:Added|Removed) .{1,40} (?:to|from) the group\.|Started a call that lasted [\d,.]+ minutes\.)$/;

export function isNotice(content: string): boolean {
  return NOTICE.test(content.trim());
}

/** The total of `👋 (2),🎉 (1)`, or of `👋 (2) 🎉`, where a count of one is left out. */
export function countReactions(written: string): number {
  if (!written) return 0;
  const reactions = written.matchAll(/[^\s,()]+(?: ?\((\d+)\))?/g);
  return [...reactions].reduce((sum, [, count = 1]) => sum + Number(count), 0);
}

import { timeOf } from "../../discord/index.ts";

export const PROGRESS_MARK = "⏳";

/** Whether a reply still shows "thinking…" or progress, rather than an answer, which has content or is a card. */
export function isPending({ content, embeds }: { content: string; embeds: unknown[] }): boolean {
  return content === "" ? embeds.length === 0 : content.startsWith(PROGRESS_MARK);
}

/** How long Discord accepts an interaction's token. */
export const TOKEN_LIFE_MS = 15 * 60_000;
/** When a running job gives up, and says so. */
const PATIENCE_MS = TOKEN_LIFE_MS - 60_000;
/** When a request that no job has answered gets an apology. */
export const LAST_CALL_MS = TOKEN_LIFE_MS - 30_000;

/** How long is left before the asker must be told that there will be no summary. */
export function timeToAnswer(interactionId: string): number {
  return timeOf(interactionId).getTime() + PATIENCE_MS - Date.now();
}

export const TOO_LATE =
  "Your summary wasn't ready within the 15 minutes that Discord allows a reply. " +
  "Run `/summarize` again, perhaps over fewer messages.";

export const NOT_QUEUED =
  "I couldn't queue your summary, because my queue isn't answering. Try again in a minute.";

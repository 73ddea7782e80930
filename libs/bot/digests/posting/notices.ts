import type { Failure } from "../../../base/failure.ts";
import { type Discord, explainToMember, isFault, timestamp } from "../../../discord/index.ts";
import type { Digest } from "../../../store/index.ts";

// Whoever can see the destination reads these, so they name no channel that they may not be able to read.

const WHY_PAUSED: Record<string, string> = {
  DIGEST_WOULD_LEAK: "not everyone who can see its channel can read all that it covers",
  GUILD_NOT_ALLOWED: "the bot's operator no longer lets me serve this server",
};

export function pausedNotice({ number }: Digest, { code }: Failure): string {
  const why = WHY_PAUSED[code] ?? "I can no longer use one of its channels";
  return (
    `Digest ${number} is paused, because ${why}. ` +
    "A manager can see the details with `/digest list`, and restart it with `/digest resume`."
  );
}

export function skippedNotice({ number }: Digest, problem: string, nextRunAt: Date): string {
  return (
    `Digest ${number} couldn't be made this time. ${explainToMember(problem)} ` +
    `The next one, on ${timestamp(nextRunAt)}, will cover this period too.`
  );
}

/** For a run that found no conversation, but didn't read all of its period. */
export function unreadNotice({ number }: Digest, notes: string[]): string {
  return `Digest ${number} found nothing to summarize. ${notes.join(" ")}`;
}

/** Posts in the digest's channel, or failing that tells its creator. Throws only if a retry could help. */
export async function sendNotice(discord: Discord, digest: Digest, content: string): Promise<void> {
  const nonce = `notice-${digest.id}-${digest.nextRunAt.getTime()}`;
  const privately = { content: `About your digest in <#${digest.destinationId}>: ${content}` };
  await discord
    .post(digest.destinationId, { content }, nonce)
    .catch((error: unknown) => {
      rethrowIfPassing(error);
      return discord.directMessage(digest.createdBy, privately, nonce);
    })
    .catch(rethrowIfPassing);
}

function rethrowIfPassing(error: unknown): void {
  if (isFault(error, "DISCORD_UNAVAILABLE")) throw error;
}

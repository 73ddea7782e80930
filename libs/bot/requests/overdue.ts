import { repeat } from "../../base/lifecycle.ts";
import type { JobQueue } from "../../cluster/index.ts";
import { type Discord, isFault } from "../../discord/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import type { SummarizeRequest } from "./request.ts";
import { isPending, timeToAnswer, TOO_LATE } from "./waiting.ts";

type Ticket = Pick<SummarizeRequest, "correlationId" | "interactionId" | "reply">;

/** At Discord's 50 requests a second, more than a quarter of an hour's worth. */
const MAX_WATCHED = 100_000;
const SWEEP_MS = 1000;
/** A running job minds its own deadline, and gets this long to deliver what it has. */
const GRACE_MS = 30_000;

/**
 * Tells the asker of a request that is still unanswered just before its token expires: no resolver came, or
 * its job failed for good, or was lost with the queue. Only the reply itself shows all three.
 */
export function watchOverdue(queue: JobQueue<SummarizeRequest>, discord: Discord, log: Logger) {
  const deadlines = new Map<Ticket, number>();

  async function expire({ correlationId, reply }: Ticket): Promise<void> {
    if (!isPending(await discord.readReply(reply))) return;
    log.warn({ correlationId }, "no resolver answered a request in time");
    // Or a resolver that came later would tell them again. A queue that is away mustn't keep them from hearing.
    await queue.withdraw(correlationId).catch(() => {});
    await discord.editReply(reply, { content: TOO_LATE });
  }

  async function settle(ticket: Ticket): Promise<void> {
    try {
      await expire(ticket);
    } catch (err) {
      // It stays for the next sweep, for as long as its token lasts.
      if (isFault(err, "DISCORD_UNAVAILABLE") && timeToAnswer(ticket.interactionId) > -2 * GRACE_MS) return;
      if (!isFault(err, "DISCORD_REPLY_GONE"))
        log.warn({ err, correlationId: ticket.correlationId }, "could not check that a request was answered");
    }
    deadlines.delete(ticket);
  }

  function sweep(): Promise<unknown> {
    const now = Date.now();
    const due: Ticket[] = [];
    for (const [ticket, deadline] of deadlines) if (deadline <= now) due.push(ticket);
    return Promise.all(due.map(settle));
  }

  return {
    ...repeat(SWEEP_MS, sweep, (err) => log.error({ err }, "could not look for unanswered requests")),

    watch({ correlationId, interactionId, reply }: Ticket): void {
      if (deadlines.size >= MAX_WATCHED) return;
      deadlines.set(
        { correlationId, interactionId, reply },
        Date.now() + timeToAnswer(interactionId) + GRACE_MS,
      );
    },
  };
}

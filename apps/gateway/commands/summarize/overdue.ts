import type { JobQueue } from "../../../../libs/cluster/index.ts";
import type { Discord } from "../../../../libs/discord/index.ts";
import { timeToAnswer, TOO_LATE } from "../../../../libs/requests/index.ts";
import type { SummarizeRequest } from "../../../../libs/requests/index.ts";
import { runSideBySide } from "../../../../libs/sections/index.ts";
import type { Logger } from "../../../../libs/telemetry/index.ts";

type Ticket = Pick<SummarizeRequest, "correlationId" | "interactionId" | "reply">;

/** At Discord's 50 requests a second, more than a quarter of an hour's worth. */
const MAX_WATCHED = 100_000;

/**
 * A running job minds its own deadline. This is for one that no resolver has started by then: it is taken
 * off the queue, so that nobody else can answer it, and the asker is told while the reply can still be edited.
 */
export function watchOverdue(queue: JobQueue<SummarizeRequest>, discord: Discord, log: Logger) {
  const tickets = new Set<Ticket>();

  async function expire(ticket: Ticket): Promise<void> {
    const { correlationId, reply } = ticket;
    const wasWaiting = await queue.withdraw(correlationId);
    tickets.delete(ticket);
    if (!wasWaiting) return;
    log.warn({ correlationId }, "no resolver took a request in time");
    await discord.editReply(reply, { content: TOO_LATE }).catch((err: unknown) => {
      log.warn({ err, correlationId }, "could not tell an asker that their request had expired");
    });
  }

  return {
    watch({ correlationId, interactionId, reply }: Ticket): void {
      if (tickets.size < MAX_WATCHED) tickets.add({ correlationId, interactionId, reply });
    },

    async sweep(): Promise<void> {
      const due: Ticket[] = [];
      // They were added oldest first.
      for (const ticket of tickets) {
        if (timeToAnswer(ticket.interactionId) > 0) break;
        due.push(ticket);
      }
      await runSideBySide(due, expire);
    },
  };
}

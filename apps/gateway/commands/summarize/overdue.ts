import type { JobQueue } from "../../../../libs/cluster/index.ts";
import type { Discord } from "../../../../libs/discord/index.ts";
import { isPending, timeToAnswer, TOO_LATE } from "../../../../libs/requests/index.ts";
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
  const deadlines = new Map<Ticket, number>();

  async function expire({ correlationId, reply }: Ticket): Promise<void> {
    // With the queue away, the reply itself shows whether anyone has answered.
    const isUnanswered = await queue
      .withdraw(correlationId)
      .catch(async () => isPending(await discord.readReply(reply)));
    if (!isUnanswered) return;
    log.warn({ correlationId }, "no resolver took a request in time");
    await discord.editReply(reply, { content: TOO_LATE });
  }

  return {
    watch({ correlationId, interactionId, reply }: Ticket): void {
      if (deadlines.size >= MAX_WATCHED) return;
      deadlines.set({ correlationId, interactionId, reply }, Date.now() + timeToAnswer(interactionId));
    },

    async sweep(): Promise<void> {
      const now = Date.now();
      const due: Ticket[] = [];
      for (const [ticket, deadline] of deadlines) if (deadline <= now) due.push(ticket);
      await runSideBySide(due, async (ticket) => {
        deadlines.delete(ticket);
        await expire(ticket).catch((err: unknown) => {
          log.warn({ err, correlationId: ticket.correlationId }, "could not tell an asker of the delay");
        });
      });
    },
  };
}

import { MessageFlags, type RepliableInteraction } from "discord.js";
import { Counter } from "prom-client";
import { repeat } from "../../base/lifecycle.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { sealReplyTarget } from "../../discord/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { Admission, describeRefusal } from "./admission.ts";
import { type SummarizeRequest, summarizeRequests, taskRequests } from "./request.ts";
import { trackRequests } from "./tracker.ts";
import { isPending, NOT_QUEUED } from "./waiting.ts";

const BACKLOG_READ_MS = 1000;

/** What a command or menu decides. The rest of a request comes from its interaction. */
type Order = Omit<SummarizeRequest, "correlationId" | "interactionId" | "askerId" | "reply"> & {
  isPublic: boolean;
};

export type Intake = ReturnType<typeof openIntake>;

/** The way into the queue. A gateway's commands share one, and with it the cooldown and the queue's limit. */
export function openIntake(services: Services) {
  const open = (kind: typeof summarizeRequests) => ({
    queue: services.cluster.queue(kind.queue),
    tracker: trackRequests(services, kind),
  });
  const summaries = open(summarizeRequests);
  const tasks = open(taskRequests);
  const admission = new Admission(services.settings.requests);
  const admissions = new Counter({
    name: "guildbrief_summary_admissions_total",
    help: "Valid /summarize requests, by whether they were queued, and if not, why",
    labelNames: ["result"],
    registers: [services.metrics],
  });
  const reading = repeat(
    BACKLOG_READ_MS,
    () => admission.recount(async () => (await summaries.queue.backlog()) + (await tasks.queue.backlog())),
    (err) => services.log.debug({ err }, "could not read the summarize queue"),
  );

  return {
    /** Refuses the request, or acknowledges it and sees that it gets one answer. */
    async submit(
      interaction: RepliableInteraction<"cached">,
      { isPublic, ...order }: Order,
      { correlationId, log }: { correlationId: string; log: Logger },
    ): Promise<void> {
      const { id: interactionId, guildId, user, createdAt: askedAt } = interaction;
      const verdict = admission.admit(guildId, user.id);
      if (!verdict.ok) {
        admissions.inc({ result: verdict.reason });
        await interaction.reply({ content: describeRefusal(verdict), flags: MessageFlags.Ephemeral });
        return;
      }

      const { priority } = verdict;
      const { queue, tracker } = order.task ? tasks : summaries;
      const reply = sealReplyTarget(interaction, services.vault);
      const payload = { ...order, correlationId, interactionId, askerId: user.id, reply };
      try {
        // Recorded first, so that once Discord shows "thinking…", an answer comes even if this process dies.
        await tracker.recordInTime({ correlationId, guildId, askedAt, reply, priority, payload });
        await interaction.deferReply(isPublic ? {} : { flags: MessageFlags.Ephemeral });
        await queue.add(payload, { id: correlationId, priority });
        admissions.inc({ result: "queued" });
        log.debug({ isPublic, priority }, "queued /summarize");
      } catch (err) {
        admission.endCooldown(guildId, user.id);
        if (!interaction.deferred) throw err;
        log.error({ err }, "could not queue /summarize");
        admissions.inc({ result: "unavailable" });
        // The job may have arrived all the same, and been answered while this waited to hear so.
        if (isPending(await interaction.fetchReply())) await interaction.editReply(NOT_QUEUED);
        tracker.forget(correlationId);
      } finally {
        admission.settle();
      }
    },

    async close(): Promise<void> {
      await Promise.all([reading.stop(), summaries.tracker.stop(), tasks.tracker.stop()]);
    },
  };
}

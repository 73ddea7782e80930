import { MessageFlags } from "discord.js";
import { Counter } from "prom-client";
import { repeat } from "../../../../libs/base/lifecycle.ts";
import {
  Admission,
  describeRefusal,
  isPending,
  NOT_QUEUED,
  summarizeQueue,
  watchOverdue,
} from "../../../../libs/bot/requests/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { createDiscord, sealReplyTarget } from "../../../../libs/discord/index.ts";
import type { Hosting } from "../../../../libs/hosting/index.ts";
import type { CommandContext, CommandInteraction, SlashCommand } from "../../command.ts";
import { checkAccess } from "./access.ts";
import { definition } from "./definition.ts";
import { showDetails } from "./details.ts";
import { readRange, readStyle } from "./options.ts";
import { suggestPerspectives } from "./perspectives.ts";

const UPKEEP_MS = 1000;

export function summarizeCommand(services: Services, hosting: Hosting): SlashCommand {
  const queue = services.cluster.queue(summarizeQueue);
  const admission = new Admission(services.settings.requests);
  const discord = createDiscord(services);
  const overdue = watchOverdue(queue, discord, services.log);
  const admissions = new Counter({
    name: "guildbrief_summary_admissions_total",
    help: "Valid /summarize requests, by whether they were queued, and if not, why",
    labelNames: ["result"],
    registers: [services.metrics],
  });

  const upkeep = repeat(
    UPKEEP_MS,
    async () => (admission.waiting = await queue.waiting()),
    (err) => services.log.debug({ err }, "could not read the summarize queue"),
  );

  async function run(interaction: CommandInteraction, { correlationId, log }: CommandContext): Promise<void> {
    const { guildId, user } = interaction;
    const { isPublic, ...access } = await checkAccess(interaction, discord);
    const range = readRange(interaction);

    const verdict = admission.admit(guildId, user.id);
    if (!verdict.ok) {
      admissions.inc({ result: verdict.reason });
      await interaction.reply({ content: describeRefusal(verdict), flags: MessageFlags.Ephemeral });
      return;
    }

    await interaction.deferReply(isPublic ? {} : { flags: MessageFlags.Ephemeral });
    const request = {
      correlationId,
      interactionId: interaction.id,
      askerId: user.id,
      reply: sealReplyTarget(interaction, services.vault),
      style: readStyle(interaction),
      ...access,
      ...range,
    };
    try {
      await queue.add(request, { id: correlationId, priority: verdict.priority });
      overdue.watch(request);
      admissions.inc({ result: "queued" });
      log.debug({ isPublic, priority: verdict.priority }, "queued /summarize");
    } catch (err) {
      log.error({ err }, "could not queue /summarize");
      admissions.inc({ result: "unavailable" });
      admission.endCooldown(guildId, user.id);
      // The job may have arrived all the same, and been answered while this waited to hear so.
      if (isPending(await interaction.fetchReply())) await interaction.editReply(NOT_QUEUED);
    }
  }

  return {
    definition,
    run,
    autocomplete: (interaction) => suggestPerspectives(hosting, interaction),
    button: (interaction) => showDetails(services, interaction),
    async close() {
      await Promise.all([upkeep.stop(), overdue.stop()]);
    },
  };
}

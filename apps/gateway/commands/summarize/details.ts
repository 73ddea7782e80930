import { type ButtonInteraction, MessageFlags } from "discord.js";
import { correlationIdOfButton, describeDetails } from "../../../../libs/bot/reply/index.ts";
import { summaryStore } from "../../../../libs/bot/storage/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { isAdministrator } from "../permission.ts";

/** Answers the Details button. Whoever can press it can already see the summary above it. */
export async function showDetails(
  services: Services,
  interaction: ButtonInteraction<"cached">,
): Promise<void> {
  await interaction.deferReply({ flags: MessageFlags.Ephemeral });
  const correlationId = correlationIdOfButton(interaction.customId);
  const record = await summaryStore(services).find(interaction.guildId, correlationId);
  if (!record) {
    await interaction.editReply("This summary is no longer stored: it has expired, or an admin deleted it.");
    return;
  }

  // The repository may be private, and its name is for those who may configure it.
  const provenance = isAdministrator(interaction)
    ? record.provenance
    : { ...record.provenance, repository: undefined };
  await interaction.editReply({
    content: describeDetails(record.provenance),
    files: [
      { name: "summary.md", attachment: Buffer.from(record.text) },
      { name: "provenance.json", attachment: Buffer.from(JSON.stringify(provenance, null, 2)) },
    ],
  });
}

import { type ButtonInteraction, MessageFlags } from "discord.js";
import {
  describeDetails,
  describeVote,
  parseSummaryButton,
  VOTING_CLOSED,
} from "../../../../libs/bot/reply/index.ts";
import { summaryStore } from "../../../../libs/bot/storage/index.ts";
import { castVote } from "../../../../libs/bot/votes/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { isAdministrator } from "../permission.ts";

/** Answers a button under a summary. Whoever can press it can already see that summary. */
export async function answerButton(services: Services, interaction: ButtonInteraction): Promise<void> {
  await interaction.deferReply({ flags: MessageFlags.Ephemeral });
  const { correlationId, isUp } = parseSummaryButton(interaction.customId);
  if (isUp === undefined) return showDetails(services, interaction, correlationId);

  const voter = { guildId: interaction.guildId, userId: interaction.user.id };
  const isCounted = await castVote(services.db, voter, { correlationId, isUp });
  await interaction.editReply(isCounted ? describeVote(isUp) : VOTING_CLOSED);
}

async function showDetails(
  services: Services,
  interaction: ButtonInteraction,
  correlationId: string,
): Promise<void> {
  if (!interaction.inCachedGuild()) throw new Error("A DM has no Details button");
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

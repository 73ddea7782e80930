import { type ButtonInteraction, MessageFlags } from "discord.js";
import { escapeText } from "../../../../libs/discord/index.ts";
import type { Provenance } from "../../../../libs/provenance/index.ts";
import { correlationIdOfButton, summaryStore } from "../../../../libs/requests/index.ts";
import type { Services } from "../../../../libs/runtime/index.ts";
import { describeCost, formatNumber } from "../../../../libs/wording/index.ts";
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
    content: describe(record.provenance),
    files: [
      { name: "summary.md", attachment: Buffer.from(record.text) },
      { name: "provenance.json", attachment: Buffer.from(JSON.stringify(provenance, null, 2)) },
    ],
  });
}

function describe({ model, tokens, cost_usd: cost, steps, correlation_id }: Provenance): string {
  const cached = steps.filter((step) => step.cached).length;
  const usage = [
    `**Steps:** ${steps.length}${cached > 0 ? ` (${cached} from the cache)` : ""}`,
    `**Tokens:** ${formatNumber(tokens.input)} in, ${formatNumber(tokens.output)} out`,
    `**Cost:** ${describeCost(cost)}`,
  ];
  return [
    `**Model:** ${escapeText(model)}`,
    ...(model === "extractive" ? [] : usage),
    `**Reference:** ${correlation_id}`,
    "-# Each citation leads to a real message. Whether that message supports the claim isn't checked.",
  ].join("\n");
}

import { type AutocompleteInteraction, MessageFlags } from "discord.js";
import { NOT_A_MANAGER } from "../../../../libs/bot/admin/index.ts";
import { choiceName, listDigests } from "../../../../libs/bot/digests/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { createDiscord } from "../../../../libs/discord/index.ts";
import type { Hosting } from "../../../../libs/hosting/index.ts";
import type { CommandContext, CommandInteraction, SlashCommand } from "../../command.ts";
import { isManager } from "../permission.ts";
import { suggestPerspectives, suggestTimeZones } from "../suggestions.ts";
import { definition } from "./definition.ts";
import { subcommands } from "./subcommands.ts";

export function digestCommand(services: Services, hosting: Hosting, now = () => new Date()): SlashCommand {
  const { db } = services;
  const discord = createDiscord(services);

  async function run(interaction: CommandInteraction, { log }: CommandContext): Promise<void> {
    await interaction.deferReply({ flags: MessageFlags.Ephemeral });
    const name = interaction.options.getSubcommand();
    const subcommand = subcommands[name];
    if (!subcommand) throw new Error(`/digest ${name} has no handler`);

    if (!(await isManager(db, interaction))) {
      await interaction.editReply(NOT_A_MANAGER);
      return;
    }
    await interaction.editReply(await subcommand({ interaction, db, discord, now: now() }));
    log.info({ subcommand: name, userId: interaction.user.id }, "answered /digest");
  }

  async function autocomplete(interaction: AutocompleteInteraction<"cached">) {
    const { name, value } = interaction.options.getFocused(true);
    if (name === "timezone") return suggestTimeZones(value);
    if (name === "perspective") return suggestPerspectives(hosting, interaction);
    if (!(await isManager(db, interaction))) return [];
    return (await listDigests(db, interaction.guildId))
      .map((digest) => ({ name: choiceName(digest, interaction.member), value: digest.number }))
      .filter((choice) => choice.name.toLowerCase().includes(value.toLowerCase()));
  }

  return { definition, run, autocomplete };
}

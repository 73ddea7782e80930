import { ApplicationCommandOptionType as Option, MessageFlags } from "discord.js";
import { withDeadline } from "../../../libs/base/lifecycle.ts";
import { helpMessage, type Usage } from "../../../libs/bot/admin/index.ts";
import type { Services } from "../../../libs/cluster/runtime/index.ts";
import type { SlashCommand } from "../command.ts";
import { isAdministrator, isManager } from "./permission.ts";

const MANAGER_LOOKUP_MS = 2000;

type Definition = Pick<SlashCommand["definition"], "name" | "description" | "options">;

/** Made from the definitions that Discord is given, so that it can't fall behind them. */
export function helpCommand({ db, settings }: Services, commands: readonly SlashCommand[]): SlashCommand {
  const usages = commands.flatMap(({ definition }) => usagesOf(definition));
  const menus = commands.flatMap(({ menu }) => menu?.name ?? []);
  const hasModel = settings.models.model !== "extractive";

  return {
    definition: { name: "help", description: "See what you can ask" },

    async run(interaction) {
      await interaction.deferReply({ flags: MessageFlags.Ephemeral });
      // Only the manager role is in the database, and help must not depend on it.
      const isAdmin =
        isAdministrator(interaction) ||
        (await withDeadline(MANAGER_LOOKUP_MS, isManager(db, interaction)).catch(() => false));
      await interaction.editReply(helpMessage({ usages, menus, hasModel, isAdmin }));
    },
  };
}

function usagesOf({ name, description, options = [] }: Definition): Usage[] {
  const subcommands = options.filter(
    (option) => option.type === Option.Subcommand || option.type === Option.SubcommandGroup,
  );
  if (subcommands.length === 0) return [{ command: name, description }];
  return subcommands.flatMap((subcommand) => usagesOf({ ...subcommand, name: `${name} ${subcommand.name}` }));
}

import {
  ApplicationCommandType,
  ApplicationIntegrationType,
  InteractionContextType,
  type REST,
  Routes,
} from "discord.js";
import type { SlashCommand } from "./command.ts";

/** Replaces the bot's commands. Discord leaves alone those that haven't changed. */
export async function registerCommands(
  rest: REST,
  applicationId: string,
  commands: SlashCommand[],
): Promise<void> {
  const menus = commands.flatMap(({ menu }) =>
    menu ? { name: menu.name, type: ApplicationCommandType.Message } : [],
  );
  const body = [...commands.map(({ definition }) => definition), ...menus].map((definition) => ({
    ...definition,
    contexts: [InteractionContextType.Guild],
    integration_types: [ApplicationIntegrationType.GuildInstall],
  }));
  await rest.put(Routes.applicationCommands(applicationId), { body });
}

import { ApplicationIntegrationType, InteractionContextType, type REST, Routes } from "discord.js";
import type { SlashCommand } from "./command.ts";

/** Replaces the bot's commands. Discord leaves alone those that haven't changed. */
export async function registerCommands(
  rest: REST,
  applicationId: string,
  commands: SlashCommand[],
): Promise<void> {
  const body = commands.map(({ definition }) => ({
    ...definition,
    contexts: [InteractionContextType.Guild],
    integration_types: [ApplicationIntegrationType.GuildInstall],
  }));
  await rest.put(Routes.applicationCommands(applicationId), { body });
}

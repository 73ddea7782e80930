import type { Command } from "commander";
import type { Cli } from "../cli.ts";
import { runSetup } from "../setup/index.ts";

export function define(command: Command, cli: Cli): void {
  command
    .description(
      "Ask for the bot's token and a model, check each, and save them in .env. It needs a terminal.",
    )
    .action(async () => {
      const { file, inviteUrl } = await runSetup(cli);
      await cli.print(
        { file, invite_url: inviteUrl },
        () => `${inviteUrl}\n\nThen run "npm start" or "guildbrief start", and type /help in Discord.`,
      );
    });
}

import { resolve } from "node:path";
import type { Command } from "commander";
import { restoreBackup } from "../../../libs/store/index.ts";
import type { Cli } from "../cli.ts";
import { withPostgres } from "../with-postgres.ts";

export function define(command: Command, cli: Cli): void {
  command
    .description("Load a backup into the empty database that the settings name.")
    .argument("<file>", `a file made by "guildbrief backup"`)
    .option("--lost-key", "leave out what was encrypted, so that the bot starts with a new key")
    .action(async (file: string, { lostKey }: { lostKey?: true }) => {
      const path = resolve(cli.terminal.cwd, file);
      const rows = await withPostgres(cli, (url) => restoreBackup(url, path, { keyIsLost: lostKey }));
      const nextStep = lostKey
        ? "Guilds' GitHub tokens and webhook secrets must be set again."
        : "Start the bot with the encryption key that it had when the backup was made.";
      await cli.print({ status: "succeeded", file: path, rows }, () => `Restored ${rows} rows. ${nextStep}`);
    });
}

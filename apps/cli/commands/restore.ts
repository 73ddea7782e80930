import { resolve } from "node:path";
import type { Command } from "commander";
import { restoreBackup } from "../../../libs/store/index.ts";
import type { Cli } from "../cli.ts";
import { withPostgres } from "../with-postgres.ts";

export function define(command: Command, cli: Cli): void {
  command
    .description("Load a backup into the empty database that the settings name.")
    .argument("<file>", `a file made by "guildbrief backup"`)
    .action(async (file: string) => {
      const path = resolve(cli.terminal.cwd, file);
      const rows = await withPostgres(cli, (url) => restoreBackup(url, path));
      await cli.print(
        { status: "succeeded", file: path, rows },
        () =>
          `Restored ${rows} rows. Start the bot with the encryption key that it had when the backup was made.`,
      );
    });
}

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { Failure } from "../../../libs/base/failure.ts";
import { storeSection } from "../../../libs/config/index.ts";
import { requireExistingDatabase, saveBackup } from "../../../libs/store/index.ts";
import type { Cli } from "../cli.ts";
import { withPostgres } from "../with-postgres.ts";

export function define(command: Command, cli: Cli): void {
  command
    .description("Save the bot's database to a file. The bot may be running.")
    .argument("<file>", "where to write it, such as guildbrief.backup")
    .option("--force", "replace the file if it exists")
    .action(async (file: string, { force }: { force?: true }) => {
      const path = resolve(cli.terminal.cwd, file);
      if (!force && existsSync(path)) {
        const suggestion = "Choose another name, or add --force.";
        throw new Failure({
          kind: "input",
          code: "OUTPUT_EXISTS",
          message: `${path} already exists.`,
          suggestion,
        });
      }
      await requireExistingDatabase(storeSection.read(cli.env));
      const rows = await withPostgres(cli, (url) => saveBackup(url, path));
      await cli.print(
        { status: "succeeded", file: path, rows },
        () => `Saved ${rows} rows to ${path}. It doesn't hold the encryption key: keep a copy of that too.`,
      );
    });
}

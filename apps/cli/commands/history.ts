import type { Command } from "commander";
import { numberBetween, parseTyped } from "../../../libs/catalog/preferences/index.ts";
import { addPromptsOption, openCatalog } from "../catalog.ts";
import type { Cli } from "../cli.ts";
import { table } from "../table.ts";

export function define(command: Command, cli: Cli): void {
  addPromptsOption(command)
    .description(
      'List the commits that changed a prompt. "guildbrief run KEY@COMMIT" runs one of those versions.',
    )
    .argument("<key>", "the prompt")
    .option("--limit <count>", "the most commits to list", "20")
    .action(async (key: string, options: { limit: string }) => {
      const limit = parseTyped("--limit", options.limit, numberBetween(1, 100, "whole number"));
      const { catalog, preferences } = await openCatalog(command, cli);
      const warnings = [...preferences.warnings, ...(await catalog.load()).warnings];
      const { path, versions } = await catalog.history(key, limit);

      cli.warnPeople(warnings);
      await cli.print({ key, path, versions, count: versions.length, warnings }, () => {
        if (versions.length === 0) return `"${key}" hasn't been committed yet.`;
        const rows = versions.map(({ commit, date, author, subject }) => [
          commit.slice(0, 10),
          date.toISOString().slice(0, 10),
          author,
          subject,
        ]);
        return table(cli, ["COMMIT", "DATE", "AUTHOR", "SUBJECT"], rows);
      });
    });
}

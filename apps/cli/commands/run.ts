import type { Command } from "commander";
import { openCatalog } from "../catalog.ts";
import type { Cli } from "../cli.ts";
import { invalidArguments } from "../invalid-arguments.ts";
import { cancellable } from "../run/cancellation.ts";
import { printDryRun } from "../run/dry-run.ts";
import { addRunOptions, type RunOptions } from "../run/options.ts";
import { perform } from "../run/perform.ts";
import { prepare } from "../run/prepare.ts";

export function define(command: Command, cli: Cli): void {
  addRunOptions(command)
    .description("Run a prompt on each file, or on stdin.")
    .argument("[key]", "the prompt; KEY@REF is an earlier Git version of it")
    .argument("[files...]", "the inputs")
    .action(async (_key: unknown, _files: unknown, options: RunOptions) => {
      const [key, ...files] = options.prompt === undefined ? command.args : [options.prompt, ...command.args];
      if (!key) throw invalidArguments("No prompt is named.", 'Give a key from "guildbrief list".');
      files.push(...(options.inputFile ?? []));

      const { catalog, preferences } = await openCatalog(command, cli);
      try {
        const prepared = await prepare({ key, files, options }, catalog, preferences, cli);
        cli.warnPeople(prepared.warnings);
        if (options.dryRun) await printDryRun(prepared, cli);
        else await cancellable(cli, (signal) => perform(prepared, options, signal, cli));
      } finally {
        catalog.close();
      }
    });
}

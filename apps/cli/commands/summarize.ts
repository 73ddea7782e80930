import type { Command } from "commander";
import type { Cli } from "../cli.ts";
import { addSummaryOptions, type Options, runSummary } from "../summarize/run.ts";

export function define(command: Command, cli: Cli): void {
  command.description("Summarize a Discord chat export, with a link to the messages behind each claim.");
  addSummaryOptions(command).action((files: string[], options: Options) => runSummary(files, options, cli));
}

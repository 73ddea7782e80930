import type { Command } from "commander";
import { parseQuestion } from "../../../libs/prompts/index.ts";
import type { Cli } from "../cli.ts";
import { addSummaryOptions, type Options, runSummary } from "../summarize/run.ts";

export function define(command: Command, cli: Cli): void {
  command
    .description(
      "Answer a question from a Discord chat export, with links to the messages behind the answer.",
    )
    .argument("<question>", "what you want to know, in quotes");
  addSummaryOptions(command).action((question: string, files: string[], options: Options) =>
    runSummary(files, options, cli, { kind: "ask", question: parseQuestion(question) }),
  );
}

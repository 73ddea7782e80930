import type { Command } from "commander";
import { MODEL_FORMS } from "../../../libs/base/model-providers.ts";
import { modelSection } from "../../../libs/config/index.ts";
import { openModels } from "../../../libs/models/index.ts";
import { createProvenance } from "../../../libs/models/provenance/index.ts";
import { planSummary, summarize, type Task } from "../../../libs/summary/index.ts";
import { answerCache } from "../answer-cache.ts";
import type { Cli } from "../cli.ts";
import { addContextOptions, type ContextOptions } from "../context-options.ts";
import { progressBar } from "../progress.ts";
import { addInputOptions, type InputOptions, readInput } from "./input.ts";
import { printPlan } from "./print-plan.ts";
import { printSummary } from "./print-summary.ts";
import { choosePrompts, loadPrompts } from "./prompts.ts";

export interface Options extends ContextOptions, InputOptions {
  prompts?: string;
  language?: string;
  model?: string;
  cache: boolean;
  dryRun?: boolean;
}

/** The files and flags of `summarize` and `ask`. */
export function addSummaryOptions(command: Command): Command {
  command
    .argument(
      "[files...]",
      "DiscordChatExporter's JSON, HTML, CSV or TXT, or folders or zips of them (default: stdin)",
    )
    .option("--prompts <dir|url>", "a prompt repository (default: the built-in prompts)")
    .option("--language <name>", "what to write in (default: the conversation's)")
    .option("--model <name>", `${MODEL_FORMS.join(", ")} or extractive (default: GUILDBRIEF_MODEL)`)
    .option("--dry-run", "show the prompts, sections and cost, and call no model")
    .option("--no-cache", "neither reuse nor keep the model's answers");
  return addContextOptions(addInputOptions(command));
}

export async function runSummary(files: string[], options: Options, cli: Cli, task?: Task): Promise<void> {
  const startedAt = new Date();
  const models = openModels({ settings: modelSection.read(cli.env) });
  const progress = progressBar(cli);
  try {
    // The prompts come first, so that a mistake in them doesn't wait for a long file.
    const repository = await loadPrompts(options.prompts, cli);
    const input = await readInput(files, options, cli, progress);
    const { resolution, source, ...choice } = choosePrompts(repository, input.transcript, {
      ...options,
      task: task?.kind,
    });
    // Jump links need the guild's id, which messages saved from the API may lack.
    input.transcript.guild.id ??= resolution.context.guildId;
    const warnings = [...repository.warnings, ...choice.warnings, ...input.warnings];
    const { language, model } = options;
    const { transcript, timeZone } = input;
    const request = { transcript, timeZone, task, resolution, language, model, models };

    if (options.dryRun) {
      const plan = await planSummary(request);
      progress.clear();
      return await printPlan(plan, source, warnings, cli, input);
    }

    progress.update("Summarizing");
    const summary = await summarize({
      ...request,
      cache: options.cache ? answerCache(cli) : undefined,
      onProgress: ({ done, total }) => progress.update(`Summarizing, step ${done} of ${total}`, done, total),
    });
    progress.clear();
    const provenance = createProvenance({
      correlationId: cli.correlationId,
      startedAt,
      model: summary.model,
      steps: summary.steps,
      prompt: { ...(summary.model !== "extractive" && source), fingerprint: summary.promptFingerprint },
    });
    await printSummary(summary, provenance, warnings, cli, input);
  } finally {
    progress.clear();
    await models.close();
  }
}

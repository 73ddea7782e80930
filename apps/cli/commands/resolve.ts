import { type Command, Option } from "commander";
import { shortCommit } from "../../../libs/base/wording.ts";
import {
  type Attempt,
  type ChosenPrompt,
  explainPrompts,
  listVariables,
  perspectivesOf,
  previewPrompts,
  TASKS,
  SUMMARY_TYPES,
} from "../../../libs/prompts/index.ts";
import { type Cli, printable } from "../cli.ts";
import { addContextOptions, checkPerspective, contextFrom, type ContextOptions } from "../context-options.ts";
import { invalidArguments } from "../invalid-arguments.ts";
import { describeProblem, oneLine } from "../problems.ts";
import { loadSnapshot } from "../prompt-repository.ts";

interface Options extends ContextOptions {
  prompts?: string;
  ref?: string;
}

export function define(command: Command, cli: Cli): void {
  command
    .description("Show the prompts that a context gets, and how each route fared.")
    .option("--prompts <dir|url>", "a prompt repository (default: only the built-in prompts)")
    .option("--ref <ref>", "a branch, tag or commit of it")
    .addOption(new Option("--task <name>", "for /ask or /catchup, rather than a summary").choices(TASKS));

  addContextOptions(command).action(async (options: Options) => {
    if (options.ref !== undefined && options.prompts === undefined)
      throw invalidArguments("--ref needs a repository to look in.", "Add --prompts DIR|URL.");
    const loaded =
      options.prompts === undefined ? undefined : await loadSnapshot(options.prompts, cli, options.ref);
    const snapshot = loaded?.snapshot;
    const resolution = explainPrompts(snapshot, contextFrom(options));
    const texts = previewPrompts(resolution);
    const {
      model = null,
      temperature = null,
      maxTokens = null,
      reasoningEffort,
      verify,
    } = resolution.settings;
    const result = {
      system: describePrompt(resolution.system, texts.system),
      user: describePrompt(resolution.user, texts.user),
      settings: { model, temperature, max_tokens: maxTokens, reasoning_effort: reasoningEffort, verify },
      tried: resolution.tried,
      ...(loaded?.parent?.kind === "github" && {
        extends: { repository: loaded.parent.repository, commit: loaded.parent.commit },
      }),
      warnings: [
        ...(loaded?.warnings ?? []),
        ...(snapshot?.problems.map(describeProblem) ?? []),
        ...checkPerspective(options.perspective, snapshot),
      ],
      types: SUMMARY_TYPES,
      perspectives: perspectivesOf(snapshot),
      variables: listVariables(snapshot?.defaults),
    };

    cli.warnPeople(result.warnings);
    if (cli.format === "text" && !loaded)
      cli.note("These are the built-in prompts. For your own, add --prompts DIR.");
    await cli.print(result, () => {
      const settings = Object.entries(result.settings).filter(
        ([, value]) => value !== null && value !== undefined,
      );
      return [
        ...(result.extends
          ? [`Extends ${result.extends.repository} at ${shortCommit(result.extends.commit)}`]
          : []),
        formatSlot("system", result.system, result.tried, cli),
        formatSlot("user", result.user, result.tried, cli),
        ...(settings.length > 0
          ? [`Asks for: ${settings.map((setting) => setting.join(" ")).join(", ")}`]
          : []),
      ].join("\n\n");
    });
  });
}

function describePrompt({ source, path, version, inherited }: ChosenPrompt, text: string) {
  return { source, path, version: version ?? null, text, ...(inherited && { inherited }) };
}

function formatSlot(
  slot: Attempt["slot"],
  { path, text, inherited }: ReturnType<typeof describePrompt>,
  tried: Attempt[],
  cli: Cli,
): string {
  const heading = cli.style(
    "bold",
    `${slot} prompt: ${oneLine(path ?? "built-in")}${inherited ? " (the parent's)" : ""}`,
  );
  const attempts = tried
    .filter((attempt) => attempt.slot === slot)
    .map((attempt) => formatAttempt(attempt, cli));
  const body = printable(text)
    .split("\n")
    .map((line) => `  ${cli.style("dim", "│")} ${line}`.trimEnd());
  return [heading, ...attempts, "", ...body].join("\n");
}

function formatAttempt({ route, line, outcome, reason, inherited }: Attempt, cli: Cli): string {
  const mark = outcome === "chosen" ? cli.style("green", "✓") : cli.style("dim", "✗");
  const origin = (line === null ? "fallback" : `${inherited ? "extends:" : ""}PATH:${line}`).padEnd(8);
  return `  ${mark} ${origin}  ${oneLine(route)}  ${cli.style("dim", oneLine(reason))}`;
}

import { count, describeCost, formatNumber } from "../../../libs/base/wording.ts";
import type { SummaryPlan } from "../../../libs/summary/index.ts";
import { type Cli, printable } from "../cli.ts";
import { coverageFields, describeCoverage, describePrompts, type Times } from "./describe.ts";
import type { PromptOrigin } from "./prompts.ts";

export async function printPlan(
  plan: SummaryPlan,
  source: PromptOrigin,
  earlier: string[],
  cli: Cli,
  times: Times,
) {
  const { model, coverage, prompts, sections, estimate, refusal, priceWarning } = plan;
  const late = [priceWarning, refusal && `It would be refused. ${refusal.explanation}`];
  const warnings = [...earlier, ...plan.warnings, ...late.filter((warning) => warning !== undefined)];
  for (const warning of warnings) cli.warn(warning);

  const result = {
    model,
    ...coverageFields(coverage),
    prompts: {
      repository: source.repository ?? null,
      commit: source.commit ?? null,
      files: source.files,
      ...prompts,
    },
    sections,
    estimate: {
      input_tokens: estimate.inputTokens,
      output_tokens: estimate.outputTokens,
      cost_usd: estimate.cost,
    },
    within_budget: !refusal,
  };
  await cli.print({ status: "succeeded", dry_run: true, result, warnings }, () =>
    describePlan(plan, source, times, cli),
  );
}

function describePlan(plan: SummaryPlan, source: PromptOrigin, times: Times, cli: Cli): string {
  const { model, coverage, prompts, sections, estimate } = plan;
  const tokens = `${count(estimate.inputTokens, "token")} in and ${formatNumber(estimate.outputTokens)} out`;
  const making =
    model === "extractive"
      ? "The extractive engine would be used. It is free, and can't follow these prompts."
      : `${model} would read ${count(sections.length, "section")}: at most ${tokens}, ${describeCost(estimate.cost)}.`;
  return [
    cli.style("bold", "System prompt"),
    `${printable(prompts.system)}\n`,
    cli.style("bold", sections.length > 1 ? "User prompt, for the first section" : "User prompt"),
    `${printable(prompts.user)}\n`,
    cli.style("bold", `Dry run, with ${printable(describePrompts(source))}`),
    describeCoverage(coverage, times),
    making,
  ].join("\n");
}

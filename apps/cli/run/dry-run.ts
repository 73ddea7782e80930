import { count, describeCost } from "../../../libs/base/wording.ts";
import { costToStart, overBudget } from "../../../libs/catalog/runs/index.ts";
import { type Cli, printable } from "../cli.ts";
import type { Job, Prepared } from "./prepare.ts";

const SHOWN_SECTIONS = 10;

export async function printDryRun(prepared: Prepared, cli: Cli): Promise<void> {
  const { task, jobs, estimate, maxDollars } = prepared;
  const isAffordable = costToStart(estimate) <= maxDollars;
  const refusal = isAffordable
    ? []
    : [`It would be refused. ${overBudget(maxDollars, costToStart(estimate)).explanation}`];
  cli.warnPeople(refusal);

  const result = {
    prompt_key: task.prompt.key,
    model: task.model.id,
    calls: jobs.flatMap(({ input, calls }) =>
      calls.map(({ part, request }) => ({
        input: input?.name ?? null,
        title: part?.title ?? null,
        start_line: part?.firstLine ?? null,
        end_line: part?.lastLine ?? null,
        system: request.system,
        user: request.user,
      })),
    ),
    estimate: {
      calls: estimate.calls,
      cached_calls: estimate.finishedCalls,
      input_tokens: estimate.most.inputTokens,
      output_tokens: estimate.most.outputTokens,
      cost_usd: estimate.most.cost,
      likely_cost_usd: estimate.likely.cost,
    },
    within_budget: isAffordable,
  };
  const data = { status: "succeeded", dry_run: true, result, warnings: [...prepared.warnings, ...refusal] };
  await cli.print(data, () => describe(prepared, cli));
}

function describe({ task, jobs, estimate }: Prepared, cli: Cli): string {
  const { calls, finishedCalls, likely, most } = estimate;
  const { system = "", user = "" } = jobs[0]?.calls[0]?.request ?? {};
  const block = (heading: string, text: string) =>
    text ? [cli.style("bold", heading), `${printable(text)}\n`] : [];
  const finished = finishedCalls > 0 ? ` (${finishedCalls} already answered)` : "";
  const cost = most.cost
    ? `about ${describeCost(likely.cost)}, and at most ${describeCost(most.cost)}`
    : describeCost(most.cost);
  return [
    ...block("System message", system),
    ...block(calls > 1 ? "User message, for the first call" : "User message", user),
    cli.style("bold", `Dry run of ${printable(task.prompt.key)}`),
    ...jobs.flatMap(describeSections).map(printable),
    `${task.model.id} would read ${count(most.inputTokens, "token")} in ${count(calls, "call")}${finished}: ${cost}.`,
  ].join("\n");
}

function describeSections({ input, calls, outcome }: Job): string[] {
  if (outcome === "single") return [];
  const ranges = calls.slice(0, SHOWN_SECTIONS).map(({ part }) => `${part?.firstLine}-${part?.lastLine}`);
  const more = calls.length > SHOWN_SECTIONS ? ", …" : "";
  return [
    `${input?.name}: ${count(calls.length, "section")}, ${outcome} afterwards (lines ${ranges.join(", ")}${more}).`,
  ];
}

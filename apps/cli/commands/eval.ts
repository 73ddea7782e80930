import { appendFile } from "node:fs/promises";
import { type Command, InvalidArgumentError } from "commander";
import { reasonOf } from "../../../libs/base/files/index.ts";
import { count, describeCost, formatNumber } from "../../../libs/base/wording.ts";
import { modelSection } from "../../../libs/config/index.ts";
import { addSpend, openModels } from "../../../libs/models/index.ts";
import { isError, type Problem } from "../../../libs/prompts/index.ts";
import { estimateEvals, runEvals } from "../../../libs/summary/evals/index.ts";
import { answerCache } from "../answer-cache.ts";
import type { Cli } from "../cli.ts";
import { describeReport, jobSummary, reportFields } from "../eval/report.ts";
import { readSuite } from "../eval/suite.ts";
import { formatProblem } from "../problems.ts";
import { progressBar } from "../progress.ts";
import { loadSnapshot } from "../prompt-repository.ts";

const MAX_REPEAT = 20;

interface Options {
  ref?: string;
  against?: string;
  repeat?: number;
  model?: string;
  cache: boolean;
  dryRun?: boolean;
}

export function define(command: Command, cli: Cli): void {
  command
    .description(
      "Run the tests in a prompt repository's evals/*.yaml. Exits with 1 if one fails, or none ran.",
    )
    .argument("[dir|url]", "a folder or a GitHub address", ".")
    .option("--ref <ref>", "a branch, tag or commit")
    .option("--against <ref>", "run the same tests on that version's prompts too, and show both")
    .option("--repeat <n>", `run each test this often, up to ${MAX_REPEAT}, with no cache`, parseRepeat)
    .option("--model <name>", "the model that writes and judges (default: GUILDBRIEF_MODEL)")
    .option("--dry-run", "show the most that it would cost, and call no model")
    .option("--no-cache", "neither reuse nor keep the model's answers")
    .action((location: string, options: Options) => run(location, options, cli));
}

function parseRepeat(typed: string): number {
  if (/^[1-9]\d*$/.test(typed) && Number(typed) <= MAX_REPEAT) return Number(typed);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_REPEAT}.`);
}

async function run(location: string, options: Options, cli: Cli): Promise<void> {
  const { against: ref, repeat, model } = options;
  const current = await loadSnapshot(location, cli, options.ref);
  const earlier = ref === undefined ? undefined : { ref, ...(await loadSnapshot(location, cli, ref)) };
  const suite = await readSuite(location, current.origin, cli);
  for (const warning of [...current.warnings, ...(earlier?.warnings ?? [])]) cli.warn(warning);
  if (suite.problems.some(isError)) return printProblems(suite.problems, cli);
  // A broken prompt is passed over, which would make a failed test a riddle.
  for (const problem of [...current.snapshot.problems.filter(isError), ...suite.problems])
    cli.note(formatProblem(problem, cli));

  const models = openModels({ settings: modelSection.read(cli.env) });
  const progress = progressBar(cli);
  const isCached = options.cache && repeat === undefined;
  const cache = isCached ? answerCache(cli) : undefined;
  const onTest = (done: number, total: number) => progress.update("Testing", done, total);
  const on = ({ snapshot }: typeof current) => ({ snapshot, models, model, cache, repeat, onTest });
  try {
    if (options.dryRun) {
      const versions = earlier ? [current, earlier] : [current];
      const plans = await Promise.all(versions.map((version) => estimateEvals(suite, on(version))));
      return await printEstimate(plans, suite.tests.length, cli);
    }
    const report = await runEvals(suite, on(current));
    const against = earlier && { ref: earlier.ref, report: await runEvals(suite, on(earlier)) };
    progress.clear();

    const fields = reportFields(report);
    cli.exitCode = fields.passed > 0 && fields.failed === 0 ? 0 : 1;
    await addToJobSummary(jobSummary(report, against), cli);
    const result = { ...fields, against: against && { ref, ...reportFields(against.report) } };
    await cli.print({ status: cli.exitCode ? "failed" : "succeeded", result }, () =>
      describeReport(report, against, cli),
    );
  } finally {
    progress.clear();
    await models.close();
  }
}

async function printProblems(problems: Problem[], cli: Cli): Promise<void> {
  const conclusion = `Nothing ran: the evals have ${count(problems.filter(isError).length, "error")}.`;
  cli.exitCode = 1;
  await addToJobSummary(`## Evals\n\n${conclusion} The log lists them.\n\n`, cli);
  await cli.print({ status: "failed", problems }, () =>
    [...problems.map((problem) => formatProblem(problem, cli)), conclusion].join("\n"),
  );
}

async function printEstimate(plans: Awaited<ReturnType<typeof estimateEvals>>[], tests: number, cli: Cli) {
  const { inputTokens, outputTokens, cost } = plans.map(({ estimate }) => estimate).reduce(addSpend);
  const summaries = plans.reduce((sum, plan) => sum + plan.summaries, 0);
  const refusals = plans.flatMap((plan) => plan.refusals);
  for (const { explanation } of refusals) cli.warn(`A summary would be refused. ${explanation}`);
  cli.exitCode = tests > 0 ? 0 : 1;

  const estimate = { input_tokens: inputTokens, output_tokens: outputTokens, cost_usd: cost };
  const result = {
    test_count: tests,
    summary_count: summaries,
    estimate,
    within_budget: refusals.length === 0,
  };
  await cli.print({ status: tests > 0 ? "succeeded" : "failed", dry_run: true, result }, () => {
    const tokens = `${count(inputTokens, "token")} in and ${formatNumber(outputTokens)} out`;
    const work = `${count(tests, "test")} would make ${count(summaries, "summary", "summaries")}`;
    return `Dry run: ${work}, at most ${tokens}, ${describeCost(cost)}.`;
  });
}

async function addToJobSummary(markdown: string, cli: Cli): Promise<void> {
  const path = cli.env.GITHUB_STEP_SUMMARY;
  if (!path) return;
  await appendFile(path, markdown).catch((error: unknown) =>
    cli.warn(`The job summary can't be written: ${reasonOf(error)}.`),
  );
}

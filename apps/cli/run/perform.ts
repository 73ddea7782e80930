import { join } from "node:path";
import { amend, Failure } from "../../../libs/base/failure.ts";
import { pruneCache } from "../../../libs/base/files/index.ts";
import {
  affordableConcurrency,
  costToStart,
  executeRun,
  keepRawAnswer,
  overBudget,
  rawAnswerPathOf,
  writeOutput,
} from "../../../libs/catalog/runs/index.ts";
import { userFolders } from "../../../libs/config/environment/index.ts";
import type { RequestBudget } from "../../../libs/models/index.ts";
import { type Cli, printable } from "../cli.ts";
import { describeError, reportError } from "../report-error.ts";
import type { RunOptions } from "./options.ts";
import type { Job, Prepared } from "./prepare.ts";
import { reporterFor } from "./reporter.ts";
import { describeOutcome, envelopeOf } from "./result.ts";

interface Performance {
  prepared: Prepared;
  options: RunOptions;
  budget: RequestBudget;
  signal: AbortSignal;
  cli: Cli;
}

export async function perform(
  prepared: Prepared,
  options: RunOptions,
  signal: AbortSignal,
  cli: Cli,
): Promise<void> {
  const { jobs, models, estimate, maxDollars } = prepared;
  if (costToStart(estimate) > maxDollars) throw overBudget(maxDollars, costToStart(estimate));
  const performance = { prepared, options, budget: models.requestBudget(), signal, cli };

  const [only, another] = jobs;
  const data = only && !another ? await performJob(only, performance) : await performAll(performance);
  await cli.print(data, () => "");
}

/** One input's failure doesn't cost the others their results. The first one decides the exit code. */
async function performAll(performance: Performance) {
  const { prepared, signal, cli } = performance;
  const results: object[] = [];
  for (const job of prepared.jobs) {
    const input = job.input?.name ?? "";
    if (cli.format === "text" && !job.outputPath) {
      const heading = cli.style("bold", `==> ${printable(input)} <==`);
      cli.terminal.stdout.write(`${results.length > 0 ? "\n" : ""}${heading}\n`);
    }
    try {
      results.push({ input, ...(await performJob(job, performance)) });
    } catch (error) {
      signal.throwIfAborted();
      const { envelope, exitCode } = describeError(error, cli.correlationId);
      if (cli.format === "text") await reportError(naming(input, error), cli);
      cli.exitCode ||= exitCode;
      results.push({ input, ...envelope });
    }
  }
  const status = cli.exitCode === 0 ? "succeeded" : "failed";
  return { status, results, count: results.length, correlation_id: cli.correlationId };
}

async function performJob(job: Job, { prepared, options, budget, signal, cli }: Performance) {
  const { task, models, cache, estimate, maxDollars, output } = prepared;
  const { correlationId } = cli;
  const reporter = reporterFor(job, task.prompt.key, options, cli);
  const concurrency = Math.min(prepared.concurrency, affordableConcurrency(estimate, maxDollars));
  try {
    const { onProgress, onText } = reporter;
    const execution = { models, cache, budget, concurrency, correlationId, signal, onProgress, onText };
    const result = await executeRun(task, job, { ...execution, mergeStrategy: output.strategy });
    const wasStreamed = reporter.finish();
    const path = job.outputPath;
    const written =
      path === undefined ? undefined : { path, sidecar: await writeOutput(path, result, job.input, output) };

    cli.warnPeople(result.warnings);
    if (cli.format === "text") {
      if (!written && !wasStreamed) await cli.print({}, () => printable(result.text));
      cli.note(cli.style("dim", printable(describeOutcome(result, written, cli)), "stderr"));
    }
    return envelopeOf(result, written, prepared.warnings);
  } catch (error) {
    reporter.finish();
    const isPriced = task.model.costOf !== undefined;
    if (error instanceof Failure && error.code === "REQUEST_OVER_BUDGET" && isPriced)
      throw overBudget(maxDollars);
    const rejected = join(userFolders(cli.env).cache, "rejected");
    await pruneCache(rejected, { names: /\.raw\.txt$/, days: 30, megabytes: 50 });
    const aside = join(rejected, `${correlationId}-${prepared.jobs.indexOf(job) + 1}`);
    throw await keepRawAnswer(error, rawAnswerPathOf(job.outputPath ?? aside));
  }
}

function naming(input: string, error: unknown): unknown {
  return error instanceof Failure ? amend(error, { message: `${input}: ${error.message}` }) : error;
}

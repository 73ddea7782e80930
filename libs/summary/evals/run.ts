import { Failure } from "../../base/failure.ts";
import type { Models } from "../../models/index.ts";
import { summarize } from "../summarize.ts";
import {
  type AssertionResult,
  checkOutput,
  checkRoute,
  type Finding,
  type Output,
  resultOf,
} from "./assertions.ts";
import { judgeRequest, readVerdict } from "./judge.ts";
import { type EvalOptions, planTest, type Work } from "./plan.ts";
import type { Suite } from "./suite/index.ts";
import { EVAL_SHARE, type EvalTest } from "./suite/types.ts";

/** Failures that say nothing about the prompts: the next test would meet them too, and a later run may not. */
const INTERRUPTS =
  /^(?:MODEL_(?:UNAVAILABLE|RATE_LIMITED|AUTH_FAILED|NOT_FOUND|CREDIT_SPENT)|(?:GUILD_)?BUDGET_)/;

export interface TestResult extends Pick<EvalTest, "file" | "line" | "description"> {
  /** `interrupted`: nothing failed, but the model could not be asked. `skipped`: no assertion was checked. */
  status: "passed" | "failed" | "skipped" | "interrupted";
  /** Of the first run that didn't pass, or else of the first. */
  assertions: AssertionResult[];
  output?: string;
  runs: number;
  passes: number;
}

export interface EvalReport {
  tests: TestResult[];
  /** Why the model was not asked any more. */
  interruption?: Failure;
  /** What was paid, in US dollars, or null for a model with no known price. */
  cost: number | null;
}

/** Runs each test through the pipeline that members' summaries take, one at a time. */
export async function runEvals(suite: Suite, options: EvalOptions): Promise<EvalReport> {
  const report: EvalReport = { tests: [], cost: 0 };
  const metered = { ...options, models: meter(options.models, report) };
  for (const test of suite.tests) {
    options.onTest?.(report.tests.length, suite.tests.length);
    const plan = await planTest(test, suite, metered);
    const runs = [];
    do runs.push(await runOnce(test, plan, report));
    while (plan.work && runs.length < (options.repeat ?? 1));

    const { file, line, description } = test;
    const worst = runs.reduce((a, b) => (a.status === "failed" || b.status === "passed" ? a : b));
    const passes = runs.filter(({ status }) => status === "passed").length;
    report.tests.push({ file, line, description, ...worst, runs: runs.length, passes });
  }
  return report;
}

async function runOnce(
  test: EvalTest,
  { resolution, work }: Awaited<ReturnType<typeof planTest>>,
  report: EvalReport,
): Promise<Pick<TestResult, "status" | "assertions" | "output">> {
  const made = work && (await produce(work, report).catch(asFailure));
  const assertions: AssertionResult[] = [];
  let interrupted = 0;
  for (const assertion of test.assertions) {
    work?.request.signal?.throwIfAborted();
    let found: Finding | Failure;
    if (assertion.type === "route") found = checkRoute(assertion.value, resolution);
    else if (!made) found = { holds: "skipped", detail: "there is no model" };
    else found = made instanceof Failure ? made : await checkOutput(assertion, made).catch(asFailure);

    if (found === report.interruption) interrupted++;
    const finding: Finding = found instanceof Failure ? { holds: "error", detail: found.explanation } : found;
    assertions.push(resultOf(assertion, finding));
  }

  const counted = (wanted: AssertionResult["status"]) =>
    assertions.filter(({ status }) => status === wanted).length;
  const output = made instanceof Failure ? undefined : made?.summary.text;
  if (counted("failed") > 0 || counted("error") > interrupted)
    return { status: "failed", assertions, output };
  return {
    status: interrupted ? "interrupted" : counted("passed") ? "passed" : "skipped",
    assertions,
    output,
  };
}

async function produce({ request, writer, judge }: Work, report: EvalReport): Promise<Output> {
  const { models, cache, guildId, signal, log } = request;
  const summary = await summarize(request);
  // A member is glad of the extractive engine when the model fails, but its summary proves nothing about a prompt.
  if (writer !== "extractive" && summary.model === "extractive") throw report.interruption ?? overCap();

  const costOf = writer === "extractive" ? () => 0 : writer.costOf;
  const prices = summary.steps.map((step) =>
    costOf?.({ inputTokens: step.input_tokens, outputTokens: step.output_tokens }),
  );
  return {
    summary,
    price: costOf ? prices.reduce((sum: number, price = 0) => sum + price, 0) : null,
    async judge(rubric, text) {
      const accept = (answer: string) => readVerdict(answer) !== undefined;
      const answer = await models.complete(judgeRequest(judge, rubric, text), {
        cache,
        guildId,
        signal,
        log,
        accept,
      });
      const verdict = readVerdict(answer.text);
      // An error, and not a failure that `not-` would turn into a pass.
      if (!verdict) return { holds: "error", detail: "the judge gave no verdict" };
      return { holds: verdict.pass, reason: verdict.reason };
    },
  };
}

/** Pays as an eval, adds up the cost, and makes no more calls after an interruption. */
function meter(models: Models, report: EvalReport): Models {
  return {
    ...models,
    async complete(request, options) {
      if (report.interruption) throw report.interruption;
      try {
        const answer = await models.complete(request, { ...options, share: EVAL_SHARE });
        report.cost = report.cost === null || answer.cost === null ? null : report.cost + answer.cost;
        return answer;
      } catch (error) {
        if (error instanceof Failure && INTERRUPTS.test(error.code)) throw (report.interruption ??= error);
        throw error;
      }
    },
  };
}

function asFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  throw error;
}

const overCap = () =>
  new Failure({
    kind: "policy",
    code: "REQUEST_OVER_BUDGET",
    message: "The summary went over the budget for one request.",
    suggestion: "Use a shorter transcript.",
  });

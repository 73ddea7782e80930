import type { Failure } from "../../base/failure.ts";
import { addSpend, type Model, type Spend } from "../../models/index.ts";
import { resolvePrompts, type Snapshot, type Variables } from "../../prompts/index.ts";
import { planSummary } from "../dry-run.ts";
import { contextOfExport } from "../export-context.ts";
import type { SummaryRequest } from "../types.ts";
import { judgeRequest } from "./judge.ts";
import type { Suite } from "./suite/index.ts";
import type { EvalTest } from "./suite/types.ts";

export interface EvalOptions extends Pick<
  SummaryRequest,
  "models" | "model" | "cache" | "guildId" | "signal" | "log"
> {
  snapshot: Snapshot | undefined;
  /** A server's own values. A test's beat them. */
  variables?: Variables;
  /** How many times each test must pass. Give no cache with it. */
  repeat?: number;
  onTest?: (done: number, total: number) => void;
}

/** A test's prompts and, if it has a summary to check and a model to make it with, how to get that. */
export async function planTest(test: EvalTest, { transcripts }: Suite, options: EvalOptions) {
  const { snapshot, models, model, cache, guildId, signal, log } = options;
  const transcript = transcripts.get(test.transcript ?? "");
  const given = { ...test.context, variables: { ...options.variables, ...test.context.variables } };
  const resolution = resolvePrompts(snapshot, transcript ? contextOfExport(transcript, given) : given);
  if (!transcript || test.assertions.every(({ type }) => type === "route")) return { resolution };

  const { model: writer } = await models.choose(resolution.settings, model);
  // The default model judges, so that a prompt can neither choose its judge nor escape its tests as "extractive".
  const { model: usual } = await models.choose({}, model);
  const judge = usual === "extractive" ? writer : usual;
  if (judge === "extractive") return { resolution };
  const request = {
    transcript,
    resolution,
    language: test.language,
    models,
    model,
    cache,
    guildId,
    signal,
    log,
  };
  return { resolution, work: { request, writer, judge } };
}

export type Work = NonNullable<Awaited<ReturnType<typeof planTest>>["work"]>;

/** The most that a run should use, with no cache. It calls no model. */
export async function estimateEvals(suite: Suite, options: EvalOptions) {
  const { models, repeat = 1 } = options;
  const spends: Spend[] = [];
  const refusals: Failure[] = [];
  for (const test of suite.tests) {
    const { work } = await planTest(test, suite, options);
    if (!work) continue;
    const { estimate, refusal } = await planSummary(work.request);
    if (refusal) refusals.push(refusal);
    const longest = longestAnswer(work.writer === "extractive" ? work.judge : work.writer);
    const verdicts = test.assertions.flatMap((assertion) =>
      assertion.type === "llm-rubric" ? judgeRequest(work.judge, assertion.value, longest) : [],
    );
    spends.push(...Array<Spend>(repeat).fill(addSpend(estimate, models.estimate(...verdicts))));
  }
  return { estimate: spends.reduce(addSpend, models.estimate()), summaries: spends.length, refusals };
}

const longestAnswer = ({ maxOutputTokens }: Model) => "word ".repeat(maxOutputTokens);

import { formatJson } from "../../base/files/index.ts";
import { inputLimitOf } from "../../models/index.ts";
import {
  createProvenance,
  fingerprintOf,
  type Provenance,
  type Step,
  stepOf,
} from "../../models/provenance/index.ts";
import { runSideBySide } from "../../models/sections/index.ts";
import { INPUT_VARIABLE, valuesFor } from "../index.ts";
import { ask, type Asking, type Reply } from "./ask.ts";
import { type Plan, planCombination, planRun } from "./plan.ts";
import type { Call, Task } from "./task.ts";

const BETWEEN_SECTIONS = "\n\n";

export interface Execution extends Asking {
  concurrency: number;
  correlationId: string;
  mergeStrategy?: string;
  onProgress?: ((progress: { done: number; total: number }) => void) | undefined;
}

export interface RunResult {
  text: string;
  /** Under a contract, the value; a list of them, if there is one for each section. */
  json?: unknown;
  sections?: {
    title: string | null;
    start_line: number | undefined;
    end_line: number | undefined;
    text: string;
  }[];
  provenance: Provenance;
  warnings: string[];
}

/** A provider states the account's limit only when it refuses a call, so the input may have to be split anew. */
export async function executeRun(task: Task, plan: Plan, execution: Execution): Promise<RunResult> {
  let hasShown = false;
  const show = (text: string) => {
    hasShown = true;
    execution.onText?.(text);
  };
  try {
    return await execute(task, plan, { ...execution, onText: execution.onText && show });
  } catch (error) {
    const maxInputTokens = inputLimitOf(error) ?? Infinity;
    if (hasShown || maxInputTokens >= task.model.maxInputTokens) throw error;
    // Sections whose answers are as long as they are get their size from the context.
    const smaller = { ...task, model: { ...task.model, maxInputTokens, contextTokens: maxInputTokens } };
    return executeRun(smaller, await planRun(smaller, plan.input), execution);
  }
}

async function execute(task: Task, plan: Plan, execution: Execution): Promise<RunResult> {
  const startedAt = new Date();
  const steps: Step[] = [];
  const progress = { done: 0, total: plan.calls.length + Number(plan.outcome === "combined") };

  async function round(name: string, calls: Call[], isResult: boolean): Promise<Reply[]> {
    // JSON is shown only once it has been checked.
    const onText = isResult && !task.contract ? execution.onText : undefined;
    const options = { concurrency: onText ? 1 : execution.concurrency, signal: execution.signal };
    const work = async (call: Call, index: number) => {
      if (index > 0) onText?.(BETWEEN_SECTIONS);
      const reply = await ask(call, task.contract, { ...execution, onText });
      execution.onProgress?.({ ...progress, done: ++progress.done });
      return reply;
    };
    const replies = await runSideBySide(calls, work, options);
    for (const { answer, part } of replies) {
      steps.push(stepOf(name, task.model.id, answer, part && { first: part.firstLine, last: part.lastLine }));
    }
    return replies;
  }

  execution.onProgress?.({ ...progress });
  let replies = await round(
    plan.outcome === "single" ? "run" : "section",
    plan.calls,
    plan.outcome !== "combined",
  );
  while (plan.outcome === "combined" && replies.length > 1) {
    const calls = await planCombination(
      task,
      replies.map(({ text }) => text),
    );
    progress.total = progress.done + calls.length + Number(calls.length > 1);
    replies = await round("merge", calls, calls.length === 1);
  }

  const { key, version, path, origin, text } = task.prompt;
  const provenance = createProvenance({
    correlationId: execution.correlationId,
    startedAt,
    model: task.model.id,
    steps,
    variables: variablesOf(task),
    mergeStrategy: execution.mergeStrategy,
    prompt: {
      key,
      version,
      files: [path],
      fingerprint: fingerprintOf(text()),
      repository: origin.repository,
      commit: origin.commit,
    },
  });
  return { ...assemble(replies, plan, task), provenance, warnings: steps.flatMap(cutShortWarning) };
}

function variablesOf({ prompt, variables }: Task): Record<string, unknown> {
  const { [INPUT_VARIABLE]: _, ...values } = valuesFor(prompt, { variables });
  return values;
}

function assemble(
  replies: Reply[],
  { outcome }: Plan,
  { contract }: Task,
): Pick<RunResult, "text" | "json" | "sections"> {
  const text = replies.map((reply) => reply.text).join(BETWEEN_SECTIONS);
  if (outcome !== "joined") return { text, json: replies[0]?.json };
  const sections = replies.map(({ part, text }) => ({
    title: part?.title ?? null,
    start_line: part?.firstLine,
    end_line: part?.lastLine,
    text,
  }));
  if (!contract) return { text, sections };
  const json = replies.map((reply) => reply.json);
  return { text: formatJson(`[${replies.map((reply) => reply.text).join()}]`), json, sections };
}

function cutShortWarning({ cut_short, range }: Step): string[] {
  const subject = range ? `The answer for lines ${range.first}-${range.last}` : "The answer";
  return cut_short ? [`${subject} was cut short. Raise --max-tokens, or lower --section-tokens.`] : [];
}

import { Failure } from "../base/failure.ts";
import { formatNumber } from "../base/wording.ts";
import { addSpend, type Models, type Spend } from "../models/index.ts";
import { Conversation } from "./conversation.ts";
import { joinPassages, passagesOf, rangeOf, sizeOf } from "./passages.ts";
import { firstStage, planCalls } from "./plan.ts";
import { prompterFor, type Prompts } from "./prompting.ts";
import type { Coverage, SummaryRequest } from "./types.ts";
import { estimateVerification } from "./verify.ts";

const SAMPLE_MESSAGES = 100;

export interface SummaryPlan {
  model: string;
  coverage: Coverage;
  warnings: string[];
  priceWarning: string | undefined;
  /** As the first call would send them. The extractive engine makes none, so they hold a sample. */
  prompts: Prompts;
  sections: { first: number; last: number; tokens: number }[];
  estimate: Spend;
  /** Why the summary would be refused, if it would. */
  refusal: Failure | undefined;
}

/** Works out what `summarize` would do, and calls no model. */
export async function planSummary(request: SummaryRequest): Promise<SummaryPlan> {
  const conversation = new Conversation(request.transcript, request.timeZone);
  const { model, shouldVerify, warnings, priceWarning } = await request.models.choose(
    request.resolution.settings,
    request.model,
  );
  const changes = conversation.notes.map(({ message }) => message);
  const known = { coverage: conversation.coverage, warnings: [...changes, ...warnings], priceWarning };
  const prompter = prompterFor(request, conversation);
  if (model === "extractive") {
    const prompts = prompter("summarize", sampleOf(request));
    const estimate = { inputTokens: 0, outputTokens: 0, cost: 0 };
    return { ...known, model, prompts, sections: [], estimate, refusal: undefined };
  }

  const { sections, estimate, notes } = await planCalls(request, conversation, prompter, model);
  return {
    ...known,
    warnings: [...known.warnings, ...notes.map(({ message }) => message)],
    model: model.id,
    prompts: prompter(firstStage(sections), joinPassages(sections[0] ?? [])),
    sections: sections.map((section) => ({ ...rangeOf(section), tokens: sizeOf(section) })),
    estimate: shouldVerify ? addSpend(estimate, estimateVerification(conversation, model)) : estimate,
    // A second opinion that is over budget is left out, and stops no summary.
    refusal: refusalOf(estimate, request.models),
  };
}

function sampleOf({ transcript, timeZone }: SummaryRequest): string {
  const messages = transcript.messages.slice(0, SAMPLE_MESSAGES);
  const sample = joinPassages(passagesOf(new Conversation({ ...transcript, messages }, timeZone)));
  const rest = transcript.messages.length - messages.length;
  return rest > 0 ? `${sample}\n(and ${formatNumber(rest)} more)` : sample;
}

function refusalOf(estimate: Spend, models: Models): Failure | undefined {
  try {
    models.requestBudget().check(estimate);
    return undefined;
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}

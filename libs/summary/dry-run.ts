import { Failure } from "../failure/index.ts";
import type { Models, Spend } from "../models/index.ts";
import { Conversation } from "./conversation.ts";
import { joinPassages, rangeOf, sizeOf } from "./passages.ts";
import { firstStage, planCalls } from "./plan.ts";
import { prompterFor, type Prompts } from "./prompting.ts";
import type { Coverage, SummaryRequest } from "./types.ts";

export interface SummaryPlan {
  model: string;
  coverage: Coverage;
  warnings: string[];
  priceWarning: string | undefined;
  /** As the first call would send them. Undefined for the extractive engine, which reads no prompts. */
  prompts: Prompts | undefined;
  sections: { first: number; last: number; tokens: number }[];
  estimate: Spend;
  /** Why the summary would be refused, if it would. */
  refusal: Failure | undefined;
}

/** Works out what `summarize` would do, and calls no model. */
export async function planSummary(request: SummaryRequest): Promise<SummaryPlan> {
  const conversation = new Conversation(request.transcript);
  const { model, warnings, priceWarning } = await request.models.choose(request.resolution.settings);
  const known = { coverage: conversation.coverage, warnings, priceWarning };
  if (model === "extractive") {
    const estimate = { inputTokens: 0, outputTokens: 0, cost: 0 };
    return { ...known, model, prompts: undefined, sections: [], estimate, refusal: undefined };
  }

  const prompter = prompterFor(request, conversation.coverage);
  const { sections, estimate } = planCalls(conversation, prompter, model, request.models);
  return {
    ...known,
    model: model.id,
    prompts: prompter(firstStage(sections), joinPassages(sections[0] ?? [])),
    sections: sections.map((section) => ({ ...rangeOf(section), tokens: sizeOf(section) })),
    estimate,
    refusal: refusalOf(estimate, request.models),
  };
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

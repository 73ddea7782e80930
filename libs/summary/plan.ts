import { Failure } from "../failure/index.ts";
import { addSpend, estimateTokens, type Model, type Models, type Spend } from "../models/index.ts";
import type { Conversation } from "./conversation.ts";
import { cutToFit, groupToFit, joinPassages, type Passage, passagesOf } from "./passages.ts";
import { askForLess, type Prompter, type Stage } from "./prompting.ts";

/** With room for fewer tokens of transcript than this, a call could say nothing useful. */
const MIN_ROOM = 100;

export interface CallPlan {
  sections: Passage[][];
  /** The tokens that are left for the transcript, beside the prompts. */
  room: number;
  /** The most that the sections and their merging should use. */
  estimate: Spend;
}

export function planCalls(
  conversation: Conversation,
  prompter: Prompter,
  model: Model,
  models: Models,
): CallPlan {
  // Of all the prompts that a call may have, a merge's second attempt has the longest.
  const { system, user } = askForLess(prompter("merge", " "), model.maxOutputTokens);
  const promptTokens = estimateTokens(system) + estimateTokens(user);
  const room = model.maxInputTokens - promptTokens;
  if (room < MIN_ROOM) throw promptTooLong(promptTokens, model);

  const sections = groupToFit(
    passagesOf(conversation).flatMap((passage) => cutToFit(passage, room)),
    room,
  );
  const spends = sections.map((section) =>
    models.estimate({ model, ...prompter(firstStage(sections), joinPassages(section)) }),
  );
  const merges = estimateMerges(sections.length, promptTokens, model);
  return { sections, room, estimate: [...spends, ...merges].reduce(addSpend) };
}

export function firstStage(sections: readonly unknown[]): Stage {
  return sections.length === 1 ? "summarize" : "section";
}

/** Supposes that every summary is as long as it may be. */
function estimateMerges(sectionCount: number, promptTokens: number, model: Model): Spend[] {
  const { maxInputTokens, maxOutputTokens: outputTokens, costOf } = model;
  const perMerge = Math.max(2, Math.floor((maxInputTokens - promptTokens) / outputTokens));
  const merges: Spend[] = [];
  for (let left = sectionCount; left > 1; left -= perMerge - 1) {
    const usage = { inputTokens: promptTokens + Math.min(left, perMerge) * outputTokens, outputTokens };
    merges.push({ ...usage, cost: costOf?.(usage) ?? null });
  }
  return merges;
}

function promptTooLong(promptTokens: number, model: Model): Failure {
  return new Failure({
    kind: "input",
    code: "PROMPT_TOO_LONG",
    message: `The prompts take about ${promptTokens} of the ${model.maxInputTokens} tokens that ${model.id} can read, which leaves no room for messages.`,
    suggestion: "Shorten the prompts, or use a model with a larger context.",
  });
}

import { Failure } from "../base/failure.ts";
import { addSpend, estimateTokens, type Model, type Spend, spendOf } from "../models/index.ts";
import { pauseBetweenConversations } from "./breaks.ts";
import type { Conversation } from "./conversation.ts";
import {
  cutToFit,
  groupToFit,
  joinPassages,
  type Passage,
  passagesOf,
  sizeOf,
  TIME_TOKENS,
} from "./passages.ts";
import { askForLess, type Prompter, type Stage } from "./prompting.ts";
import { choosePassages } from "./retrieval.ts";
import type { Note, SummaryRequest } from "./types.ts";

/** With room for fewer tokens of transcript than this, a call could say nothing useful. */
export const MIN_ROOM = 100;

export interface CallPlan {
  sections: Passage[][];
  /** The tokens that are left for the transcript, beside the prompts. */
  room: number;
  promptTokens: number;
  /** How many calls to make at once, if the model limits that. */
  concurrency: number | undefined;
  /** The most that the sections and their merging should use. */
  estimate: Spend;
  /** What the calls leave unread. */
  notes: Note[];
}

export async function planCalls(
  { task, signal }: SummaryRequest,
  conversation: Conversation,
  prompter: Prompter,
  model: Model,
): Promise<CallPlan> {
  // Of all the prompts that a call may have, a merge's second attempt has the longest.
  const { system, user } = askForLess(prompter("merge", " "), model.maxOutputTokens);
  let passages = passagesOf(conversation);
  // A section that begins within a channel repeats its heading and the date.
  const headings = [...new Set(passages.map(({ heading }) => heading ?? ""))].map(estimateTokens);
  const promptTokens = estimateTokens(system) + estimateTokens(user) + Math.max(...headings) + TIME_TOKENS;
  const room = model.maxInputTokens - promptTokens;
  if (room < MIN_ROOM) throw promptTooLong(promptTokens, model);
  if (task?.kind === "ask") {
    const chosen = await choosePassages(conversation, task.question, { room, signal });
    return { ...planWithin(room, chosen.passages, promptTokens, model), notes: chosen.notes };
  }

  // A long call is priced whole in a dearer tier, and the estimate runs too high to tell whether this one would be.
  const cheapRoom = (model.dearerAbove ?? Infinity) - promptTokens;
  if (sizeOf(passages) > Math.min(room, cheapRoom))
    passages = await pauseBetweenConversations(passages, conversation, signal);

  const fewest = planWithin(room, passages, promptTokens, model);
  if (cheapRoom < MIN_ROOM || fewest.sections.every((section) => sizeOf(section) <= cheapRoom)) return fewest;
  const cheap = planWithin(cheapRoom, passages, promptTokens, model);
  return (cheap.estimate.cost ?? 0) < (fewest.estimate.cost ?? 0) ? cheap : fewest;
}

function planWithin(room: number, passages: Passage[], promptTokens: number, model: Model): CallPlan {
  const sections = groupToFit(cutToFit(passages, room), room);
  // Read as a whole, a section is more plainly in one language than its lines are, and so is estimated more closely.
  const sizes = sections.map((section) => estimateTokens(joinPassages(section)));
  const inputs = [...sizes, ...mergeSizes(sections.length, room, model.maxOutputTokens)];
  const spends = inputs.map((size) =>
    spendOf(model, { inputTokens: promptTokens + size, outputTokens: model.maxOutputTokens }),
  );
  return {
    sections,
    room,
    promptTokens,
    concurrency: model.concurrency,
    estimate: spends.reduce(addSpend),
    notes: [],
  };
}

export function firstStage(sections: readonly unknown[]): Stage {
  return sections.length === 1 ? "summarize" : "section";
}

/** What each merge would read, if every summary were as long as it may be. */
function mergeSizes(sectionCount: number, room: number, summarySize: number): number[] {
  const perMerge = Math.max(2, Math.floor(room / summarySize));
  const sizes: number[] = [];
  for (let left = sectionCount; left > 1; left -= perMerge - 1)
    sizes.push(Math.min(left, perMerge) * summarySize);
  return sizes;
}

function promptTooLong(promptTokens: number, model: Model): Failure {
  return new Failure({
    kind: "input",
    code: "PROMPT_TOO_LONG",
    message: `The prompts take about ${promptTokens} of the ${model.maxInputTokens} tokens that ${model.id} can read, which leaves no room for messages.`,
    suggestion: "Shorten the prompts, or use a model with a larger context.",
  });
}

import type { Model } from "../models/index.ts";
import { fingerprintOf } from "../models/provenance/index.ts";
import { previewPrompts } from "../prompts/index.ts";
import { checkAnswer, finishAnswer } from "./answer/finish.ts";
import { Caller } from "./caller.ts";
import { labelForReader } from "./catch-up.ts";
import { Conversation } from "./conversation.ts";
import { extract, EXTRACTIVE_NOTE, fallbackNote } from "./extract.ts";
import { planCalls } from "./plan.ts";
import { prompterFor } from "./prompting.ts";
import { summarizeInRounds } from "./rounds.ts";
import type { Draft, Note, Summary, SummaryRequest } from "./types.ts";
import { verify } from "./verify.ts";

const CUT_SHORT: Note = {
  code: "cut-short",
  message: "The model was cut short by its token limit, so this summary is incomplete.",
};
const UNMERGED: Note = {
  code: "unmerged",
  message: "The model's context is too small to merge the parts of this summary, so they follow one another.",
};

/** Summarizes the whole of a transcript, however long, with a link to the messages behind each claim. */
export async function summarize(request: SummaryRequest): Promise<Summary> {
  const { transcript, resolution, models } = request;
  const conversation = new Conversation(transcript, request.timeZone);
  const { model, shouldVerify, warnings, priceWarning } = await models.choose(
    resolution.settings,
    request.model,
  );
  const draft =
    model === "extractive"
      ? await extract(conversation, request, EXTRACTIVE_NOTE)
      : await draftWithModel(request, conversation, model);

  const { system, user } = previewPrompts(resolution);
  const { channels } = transcript;
  const isQuoted = draft.model === "extractive";
  const answer = checkAnswer(draft.text, conversation, { prompts: [system, user], channels, isQuoted });
  const { budget } = draft;
  const verification =
    shouldVerify && budget && model !== "extractive"
      ? await verify(answer.points.all, conversation, { request, model, budget })
      : undefined;
  const { text, tree, points, notes } = finishAnswer(answer, verification);
  return {
    text,
    tree,
    points,
    model: draft.model,
    notes: [...conversation.notes, ...draft.notes, ...notes],
    warnings,
    priceWarning,
    coverage: conversation.coverage,
    untangled: draft.untangled,
    promptFingerprint: fingerprintOf(system, user),
    steps: [...draft.steps, ...(verification?.steps ?? [])],
  };
}

async function draftWithModel(
  request: SummaryRequest,
  conversation: Conversation,
  model: Model,
): Promise<Draft> {
  await labelForReader(conversation, request);
  const prompter = prompterFor(request, conversation);
  const plan = await planCalls(request, conversation, prompter, model);
  const caller = new Caller(request, model, prompter);
  let isAdmitted = false;
  try {
    caller.budget.check(plan.estimate);
    isAdmitted = true;
    const parts = await summarizeInRounds(plan, caller, request);
    const notes = [
      ...plan.notes,
      ...(caller.isCutShort ? [CUT_SHORT] : []),
      ...(parts.length > 1 ? [UNMERGED] : []),
    ];
    return { text: parts.join("\n\n"), model: model.id, notes, steps: caller.steps, budget: caller.budget };
  } catch (error) {
    const note = fallbackNote(error);
    if (!note || (!isAdmitted && request.overCap !== "extract")) throw error;
    request.log?.warn({ reason: note.code, err: error }, "falling back to the extractive engine");
    const draft = await extract(conversation, request, note);
    // What was paid for before the failure stays on the record.
    return { ...draft, steps: [...caller.steps, ...draft.steps] };
  }
}

import { Failure } from "../base/failure.ts";
import type { Answer, Model, RequestBudget } from "../models/index.ts";
import { type Step, stepOf } from "../models/provenance/index.ts";
import { asReadableText } from "./answer/json.ts";
import { joinPassages, type Passage, rangeOf } from "./passages.ts";
import { askForLess, type Prompter, type Prompts, type Stage } from "./prompting.ts";
import type { SummaryRequest } from "./types.ts";

/** Makes the model calls of one summary, on one budget, and keeps their record. */
export class Caller {
  readonly budget: RequestBudget;
  /** Whether any answer that was used ran out of tokens. */
  isCutShort = false;
  readonly #steps: Step[] = [];
  readonly #request: SummaryRequest;
  readonly #model: Model;
  readonly #prompter: Prompter;

  constructor(request: SummaryRequest, model: Model, prompter: Prompter) {
    this.budget = request.models.requestBudget();
    this.#request = request;
    this.#model = model;
    this.#prompter = prompter;
  }

  /** Sections and then merges, in the conversation's order rather than the order in which they finished. */
  get steps(): Step[] {
    const isMerge = (step: Step) => Number(step.name === "merge");
    return this.#steps.toSorted(
      (a, b) => isMerge(a) - isMerge(b) || (a.range?.last ?? 0) - (b.range?.last ?? 0),
    );
  }

  /** Resolves to readable Markdown, with its markers. An answer that is cut off gets one more attempt. */
  async ask(stage: Stage, passages: readonly Passage[]): Promise<string> {
    const prompts = this.#prompter(stage, joinPassages(passages));
    const first = await this.#call(stage, passages, prompts);
    if (first.stop === "complete" && first.text) return first.text;

    const shorter = askForLess(prompts, this.#model.maxOutputTokens);
    const second = await this.#call(stage, passages, shorter).catch((error: unknown) => {
      // If the second attempt fails, the first answer, though cut off, is more use than the error.
      if (first.text && error instanceof Failure) return first;
      throw error;
    });
    if (second.stop === "complete" && second.text) return second.text;

    const fuller = second.text.length > first.text.length ? second.text : first.text;
    if (!fuller) throw noAnswer(second);
    this.isCutShort = true;
    return `${fuller} …`;
  }

  async #call(stage: Stage, passages: readonly Passage[], prompts: Prompts): Promise<Answer> {
    const { models, guildId, share, cache, signal, log } = this.#request;
    const accept = (text: string) => asReadableText(text) !== "";
    const options = { guildId, share, cache, signal, log, budget: this.budget, accept };
    const answer = await models.complete({ model: this.#model, ...prompts }, options);
    this.#steps.push(stepOf(stage, answer.model, answer, rangeOf(passages)));
    const text = answer.stop === "truncated" ? withoutTornEnd(answer.text) : answer.text;
    return { ...answer, text: asReadableText(text) };
  }
}

/** Drops what a cut-off answer left unfinished: a citation (`[m12` of `[m123]`), an address or a list's opening. */
function withoutTornEnd(text: string): string {
  return text
    .replace(/(?:\[m[\dm,; –-]{0,200}|"m\d*|\(?https?:[^\s"]{0,2000})$/, "")
    .replace(/[[{\s]{1,200}$/, "");
}

function noAnswer({ stop, model }: Answer): Failure {
  const isCutShort = stop === "truncated";
  return new Failure({
    kind: "provider",
    code: isCutShort ? "ANSWER_CUT_SHORT" : "EMPTY_ANSWER",
    message: isCutShort
      ? `${model} was cut short by its token limit before it wrote anything, twice.`
      : `${model} gave an empty answer, twice.`,
    suggestion: isCutShort
      ? "If it spends its tokens on reasoning, lower GUILDBRIEF_REASONING_EFFORT. Or raise GUILDBRIEF_MAX_OUTPUT_TOKENS, or max_tokens in the prompt."
      : "Check that the prompt asks for a summary, or try another model.",
  });
}

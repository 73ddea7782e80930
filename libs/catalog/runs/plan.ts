import { Failure } from "../../base/failure.ts";
import { estimateTokens } from "../../models/index.ts";
import { contextOf } from "./context-lines.ts";
import type { Input } from "./input.ts";
import { fitParts, type Line, paragraphsOf, type Part, toLines } from "./parts.ts";
import { placeSections, type TitledSection } from "./sections-file.ts";
import { type Call, callsFor, MAX_PARTS, requestFor, roomFor, type Splitting, type Task } from "./task.ts";

export interface Plan {
  input: Input | undefined;
  calls: Call[];
  /** What becomes of the answers: there is only one, each stands for its section, or the prompt runs on them all. */
  outcome: "single" | "joined" | "combined";
}

export async function planRun(task: Task, input: Input | undefined): Promise<Plan> {
  if (!input) return { input, calls: [{ request: await requestFor(task, {}) }], outcome: "single" };
  const { prompt, contract, splitting } = task;

  const lines = toLines(input.text, input.firstLine);
  const sections = sectionsOf(splitting, input, lines);
  const shown = prompt.lineNumbers
    ? lines.map((line) => ({ ...line, text: `${line.number}: ${line.text}` }))
    : lines;
  // Splitting would turn the one JSON value that was promised into a list of them.
  const mustStayWhole =
    splitting.by === "nothing" || (splitting.by === "size" && contract && !prompt.combine);
  const room = await roomFor(task);
  const limit = mustStayWhole ? room : Math.min(task.sectionTokens ?? Infinity, ownSectionTokens(task));
  const split = (budget: number): Part[] =>
    sections.flatMap(({ start, end, title }) =>
      fitParts(shown.slice(start, end), Math.min(budget, limit)).map((part) => ({ ...part, title })),
    );
  let parts = split(room);
  if (mustStayWhole && parts.length > 1) throw tooLongForModel(task, input, room);
  const { contextLines = prompt.contextLines } = task;
  const contextRoom = contextLines && parts.length > 1 ? Math.floor(room / 4) : 0;
  if (contextRoom) parts = split(room - contextRoom);
  if (parts.length > MAX_PARTS) throw tooManyParts(input);
  if (contextLines && contextRoom)
    for (const part of parts) part.context = contextOf(part, shown, contextLines, contextRoom);

  const outcome = outcomeOf(task, parts.length);
  return { input, calls: await callsFor(task, parts, outcome !== "single"), outcome };
}

/** The calls that run the prompt again, on the answers for a long text's sections. */
export async function planCombination(task: Task, answers: string[]): Promise<Call[]> {
  const parts = fitParts(toLines(answers.join("\n\n"), 1), await roomFor(task));
  if (parts.length < answers.length) {
    return (await callsFor(task, parts, parts.length > 1)).map(({ request }) => ({ request }));
  }
  throw new Failure({
    kind: "policy",
    code: "CANNOT_COMBINE",
    message: "The answers for the sections are as long as the text, so they can't be combined into one.",
    suggestion: "Ask for shorter answers, or use a model with a larger context.",
  });
}

function outcomeOf({ splitting, prompt }: Task, partCount: number): Plan["outcome"] {
  if (splitting.by === "paragraphs" || splitting.by === "sections") return "joined";
  if (partCount === 1) return "single";
  return prompt.combine ? "combined" : "joined";
}

/** A prompt asks for small sections when its answers are as long as its input, so they must fit an answer too. */
function ownSectionTokens({ prompt, model }: Task): number {
  if (prompt.sectionTokens === undefined) return Infinity;
  return Math.min(prompt.sectionTokens, Math.floor(model.contextTokens / 8));
}

function sectionsOf(splitting: Splitting, input: Input, lines: Line[]): TitledSection[] {
  if (splitting.by === "sections")
    return placeSections(
      splitting.file,
      input,
      lines.map(({ text }) => text),
    );
  return splitting.by === "paragraphs" ? paragraphsOf(lines) : [{ start: 0, end: lines.length }];
}

function tooLongForModel({ model, splitting }: Task, input: Input, room: number): Failure {
  const tokens = estimateTokens(input.text);
  return new Failure({
    kind: "policy",
    code: "INPUT_TOO_LONG",
    message: `${input.name} has about ${tokens} tokens, and ${model.id} has room for ${room}.`,
    suggestion: `Use a model with a larger context, or ${
      splitting.by === "nothing"
        ? "leave out --no-split"
        : "get a list of answers with --paragraphs or --sections"
    }.`,
    details: { input_tokens: tokens, max_input_tokens: room },
  });
}

function tooManyParts(input: Input): Failure {
  return new Failure({
    kind: "policy",
    code: "TOO_MANY_SECTIONS",
    message: `${input.name} would take more than ${MAX_PARTS} calls.`,
    suggestion: "Use larger sections, or split the file.",
  });
}

import { Failure } from "../../base/failure.ts";
import { estimateTokens, type Model, type ModelRequest } from "../../models/index.ts";
import { type Catalog, type Contract, INPUT_PROBE, type Prompt, type RenderRequest } from "../index.ts";
import { withContext } from "./context-lines.ts";
import type { Part } from "./parts.ts";
import type { SectionsFile } from "./sections-file.ts";

export const MAX_PARTS = 5000;
const MIN_ROOM_TOKENS = 50;

export type Splitting = { by: "size" | "paragraphs" | "nothing" } | { by: "sections"; file: SectionsFile };

/** What to do with each input. */
export interface Task {
  catalog: Pick<Catalog, "render">;
  prompt: Prompt;
  contract: Contract | undefined;
  variables: Record<string, unknown>;
  model: Model;
  splitting: Splitting;
  sectionTokens?: number | undefined;
  contextLines?: number | undefined;
}

export interface Call {
  request: ModelRequest;
  /** Missing when there is no input. */
  part?: Part | undefined;
}

export async function callsFor(task: Task, parts: Part[], areSections: boolean): Promise<Call[]> {
  const calls: Call[] = [];
  for (const [index, part] of parts.entries()) {
    const extras = { section_title: part.title, section_number: index + 1, section_count: parts.length };
    calls.push({
      part,
      request: await requestFor(task, { input: part.text, ...(areSections && { extras }) }, part.context),
    });
  }
  return calls;
}

export async function requestFor(
  task: Task,
  request: RenderRequest,
  context?: Part["context"],
): Promise<ModelRequest> {
  const { catalog, prompt, contract, variables, model } = task;
  const messages = await catalog.render(prompt, { ...request, variables });
  const { system, user } = context ? withContext(messages, context) : messages;
  if (!contract) return { model, system, user };
  return { model, system: `${system}\n\n${contract.instruction}`.trimStart(), user, schema: contract.schema };
}

/** How many tokens of input fit beside the prompt. */
export async function roomFor(task: Task): Promise<number> {
  const extras = {
    section_title: "A title ".repeat(10),
    section_number: MAX_PARTS,
    section_count: MAX_PARTS,
  };
  const { system, user } = await requestFor(task, { input: INPUT_PROBE, extras });
  const copies = Math.max(user.split(INPUT_PROBE).length - 1, 1);
  const room = Math.floor(
    (task.model.maxInputTokens - estimateTokens(system) - estimateTokens(user)) / copies,
  );
  if (room >= MIN_ROOM_TOKENS) return room;
  throw new Failure({
    kind: "policy",
    code: "PROMPT_TOO_LONG",
    message: `The prompt "${task.prompt.key}" leaves no room for any input in ${task.model.id}.`,
    suggestion: "Use a model with a larger context, or shorten the prompt and its variables.",
  });
}

import { DEFAULT_CONVERSATION, DEFAULT_TYPE, type PromptContext } from "../context.ts";
import { foldName } from "../fold.ts";
import { compileTemplate, type Template } from "../prompt/template.ts";
import type { Slot } from "../routes/route.ts";
import { TASK_PROMPTS } from "./tasks.ts";
import { AUDIENCES, FORMATS, GROUND_RULES, OCCASIONS, REQUEST, TASK } from "./texts.ts";

type Perspective = keyof typeof AUDIENCES;

export const PERSPECTIVES = Object.keys(AUDIENCES) as readonly Perspective[];

const USER_TEMPLATE = compileTemplate(REQUEST);

export function builtInTemplate(slot: Slot, context: PromptContext): Template {
  if (context.task) return compileTemplate(TASK_PROMPTS[context.task][slot]);
  if (slot === "user") return USER_TEMPLATE;
  const { type = DEFAULT_TYPE, conversation = DEFAULT_CONVERSATION, perspective } = context;
  const asked = perspective && foldName(perspective);
  const audience = AUDIENCES[PERSPECTIVES.find((name) => name === asked) ?? "general"];
  // What varies least comes first, since providers charge less for an opening that they have seen before.
  return [`${TASK}\n\n${GROUND_RULES}\n\n${OCCASIONS[conversation]}\n\n${audience}\n\n${FORMATS[type]}`];
}

/** The built-in perspectives, then a repository's own. */
export function perspectivesOf(snapshot: { perspectives: readonly string[] } | undefined): string[] {
  return [...new Set([...PERSPECTIVES, ...(snapshot?.perspectives ?? [])])];
}

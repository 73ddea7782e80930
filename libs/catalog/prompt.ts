import type { ReasoningEffort } from "../base/reasoning-effort.ts";
import type { Problem } from "../prompts/index.ts";
import type { PromptLayer } from "./preferences/index.ts";

/** The variable that holds the text a prompt is run on. */
export const INPUT_VARIABLE = "input_text";

/** A private-use character that stands for the input, to see where a template puts it. */
export const INPUT_PROBE = "\u{E000}";

/** Set for each section of a long text. */
export const SECTION_VARIABLES = ["section_title", "section_number", "section_count"] as const;

/** What a run provides, so that no prompt need declare them. */
export const RUN_VARIABLES = [INPUT_VARIABLE, ...SECTION_VARIABLES];

/** What a prompt's file says of it. It is plain JSON, since the listing cache stores it. */
export interface Metadata {
  key?: string | undefined;
  /** Its key too, unless another file has that one. */
  id?: string | undefined;
  name?: string | undefined;
  version?: string | undefined;
  description: string;
  tags: string[];
  category?: string | undefined;
  requiredVariables: string[];
  /** Those with a default too. */
  optionalVariables: string[];
  defaults: Record<string, unknown>;
  /** Whether it declares a variable or uses a run's own. If not, `{{` is only text, unless variables are given. */
  isTemplate: boolean;
  /** Whether the body reads `input_text` itself. */
  placesInput: boolean;
  /** Other names by which the body reads the input, such as `text`, while they have no value of their own. */
  inputNames: string[];
  /** Where in the body the user's message starts, in a format that has one. */
  userStart?: number | undefined;
  /** In order of preference, as written: other tools' files hold names such as "Claude Sonnet 4". */
  models: string[];
  temperature?: number | undefined;
  maxTokens?: number | undefined;
  minContextWindow?: number | undefined;
  reasoningEffort?: ReasoningEffort | undefined;
  /** Set when the answer must be JSON. */
  contract?: { schemaRef?: string | undefined; line: number } | undefined;
  sectionTokens?: number | undefined;
  contextLines?: number | undefined;
  /** The answers for the sections of a long text are run through the prompt again, rather than joined. */
  combine: boolean;
  lineNumbers: boolean;
}

export interface Prompt extends Metadata {
  /** Unique in the catalog, such as `translate` or `agents/janitor`. */
  key: string;
  name: string;
  category: string;
  layer: PromptLayer["name"];
  /** Within its layer, with `/`. */
  path: string;
  origin: PromptOrigin;
  /** The line of the file on which the body starts. */
  bodyLine: number;
  /** Warnings about the file. */
  problems: Problem[];
  /** The whole file. Like the body, it is decoded when first asked for. */
  text: () => string;
  body: () => string;
  /** Another prompt or JSON file of the same layer, at the same version. */
  readBeside: (path: string) => Uint8Array | undefined;
}

interface PromptOrigin {
  /** The layer's folder or URL. */
  location: string;
  repository?: string | undefined;
  commit?: string | undefined;
  /** The Git version that was asked for, as in `KEY@REF`. */
  ref?: string | undefined;
}

/** The variables that must be given: the required ones, and the input if the template counts on it. */
export function neededVariables({ requiredVariables, optionalVariables, placesInput }: Prompt): string[] {
  const needsInput = placesInput && !optionalVariables.includes(INPUT_VARIABLE);
  return [...new Set([...requiredVariables, ...(needsInput ? [INPUT_VARIABLE] : [])])];
}

export function byKey(a: { key: string }, b: { key: string }): number {
  return a.key < b.key ? -1 : 1;
}

export type PromptDescription = ReturnType<typeof describePrompt>;

/** A prompt as programs see it. */
export function describePrompt(
  prompt: Metadata & Pick<Prompt, "key" | "name" | "category" | "layer" | "path" | "origin">,
) {
  return {
    key: prompt.key,
    name: prompt.name,
    description: prompt.description,
    version: prompt.version ?? null,
    category: prompt.category,
    tags: prompt.tags,
    required_variables: prompt.requiredVariables,
    optional_variables: prompt.optionalVariables,
    default_variables: prompt.defaults,
    ...(prompt.inputNames.length > 0 && { input_variables: prompt.inputNames }),
    default_model: prompt.models[0] ?? null,
    output_mode: prompt.contract ? "json" : "text",
    schema_ref: prompt.contract?.schemaRef ?? null,
    layer: prompt.layer,
    location: prompt.origin.location,
    path: prompt.path,
  };
}

export function describeProblem({ file, line, message, suggestion }: Problem): string {
  return `${file}:${line}: ${message} ${suggestion}`;
}

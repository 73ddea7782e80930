import { Failure } from "../base/failure.ts";
import { closest } from "../base/text/index.ts";
import { INPUT_PROBE, INPUT_VARIABLE, neededVariables, type Prompt, SECTION_VARIABLES } from "./prompt.ts";
import type { Sandbox } from "./sandbox/index.ts";
import { templateFailure } from "./template-faults.ts";
import { scanVariables } from "./template-scan.ts";

export interface RenderRequest {
  /** The caller's values, which beat the prompt's defaults. */
  variables?: Record<string, unknown>;
  /** The text to work on. A variable named `input_text` beats it. */
  input?: string | undefined;
  /** Values that a template may use, such as `section_title`, but that don't turn a plain prompt into one. */
  extras?: Partial<Record<(typeof SECTION_VARIABLES)[number], string | number | undefined>>;
}

export interface Messages {
  /** Empty when the prompt itself is the user's message. */
  system: string;
  user: string;
}

export async function renderPrompt(
  prompt: Prompt,
  request: RenderRequest,
  sandbox: Sandbox,
): Promise<Messages> {
  const values = valuesFor(prompt, request);
  checkVariables(prompt, request);

  const render = (given: Record<string, unknown>) =>
    sandbox.run({ kind: "render", template: prompt.body(), values: given });
  const outcome = usesTemplate(prompt, request) ? await render(values) : undefined;
  if (outcome?.ok === false) throw templateFailure(prompt, outcome);
  const text = (outcome?.result ?? prompt.body()).trim();

  const input = values[INPUT_VARIABLE];
  if (input === undefined) return { system: "", user: text };
  // A template may only look at the input, as `{% if input_text %}` does, and then it must still be sent.
  const trial = prompt.placesInput ? await render({ ...values, [INPUT_VARIABLE]: INPUT_PROBE }) : undefined;
  if (trial && (!trial.ok || trial.result.includes(INPUT_PROBE))) return { system: "", user: text };
  return { system: text, user: typeof input === "string" ? input : JSON.stringify(input, null, 2) };
}

export function checkVariables(prompt: Prompt, request: RenderRequest): void {
  const values = valuesFor(prompt, request);
  const required = neededVariables(prompt);
  const missing = required.filter((name) => !Object.hasOwn(values, name));
  if (missing.length === 0) return;

  throw new Failure({
    kind: "input",
    code: "MISSING_REQUIRED_VARIABLE",
    message: `The prompt "${prompt.key}" needs a value for ${missing.join(", ")}.`,
    suggestion: `Give ${missing.map((name) => `--var ${name}=VALUE`).join(" ")}, or use a --vars file.`,
    details: { missing_variable: missing[0], missing_variables: missing, required_variables: required },
  });
}

/** Names the slips that rendering would pass over in silence: a value that nothing uses, and the reverse. */
export function variableWarnings(prompt: Prompt, request: RenderRequest): string[] {
  if (!usesTemplate(prompt, request)) return [];
  const values = valuesFor(prompt, request);
  const used = [...scanVariables(prompt.body()).keys()];
  const optional = [...prompt.optionalVariables, ...SECTION_VARIABLES];
  const unset = used.filter((name) => !Object.hasOwn(values, name) && !optional.includes(name));
  const unused = givenNames(request).filter(
    (name) => !used.includes(name) && !prompt.requiredVariables.includes(name),
  );
  const blank = prompt.requiredVariables.filter((name) => name !== INPUT_VARIABLE && values[name] === "");
  return [
    ...blank.map((name) => `The prompt needs ${name}, and its value is empty.`),
    ...unset.map((name) => `The prompt uses ${name}, which has no value, so it is left blank.`),
    ...unused.map((name) => {
      const meant = closest(name, used);
      return `The prompt doesn't use ${name}.${meant ? ` Did you mean ${meant}?` : ""}`;
    }),
  ];
}

function usesTemplate(prompt: Prompt, request: RenderRequest): boolean {
  return prompt.isTemplate || givenNames(request).length > 0;
}

function givenNames({ variables = {} }: RenderRequest): string[] {
  return Object.keys(withoutNulls(variables)).filter((name) => name !== INPUT_VARIABLE);
}

function valuesFor(
  prompt: Prompt,
  { variables = {}, input, extras }: RenderRequest,
): Record<string, unknown> {
  const given = Object.entries(withoutNulls(variables)).map(
    ([name, value]) => [name, likeDefault(value, prompt.defaults[name])] as const,
  );
  return {
    ...prompt.defaults,
    ...withoutNulls({ ...extras, [INPUT_VARIABLE]: input }),
    ...Object.fromEntries(given),
  };
}

/** A command line has only text, in which "false" would be true and "3" no number. */
function likeDefault(value: unknown, fallback: unknown): unknown {
  if (typeof value !== "string") return value;
  if (typeof fallback === "boolean" && /^(?:true|false)$/i.test(value)) return value.toLowerCase() === "true";
  return typeof fallback === "number" && String(Number(value)) === value ? Number(value) : value;
}

/** Null means "not given"; a template would print it as "none". */
function withoutNulls(values: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => value !== null && value !== undefined),
  );
}

import { fillPlaceholders } from "./placeholders.ts";
import { INPUT_VARIABLE, type Prompt, type SECTION_VARIABLES } from "./prompt.ts";
import { LIMITS } from "./sandbox/jobs.ts";
import { templateFailure } from "./template-faults.ts";

export interface RenderRequest {
  /** The caller's values, which beat the prompt's defaults. */
  variables?: Record<string, unknown>;
  /** The text to work on. A variable named `input_text` beats it. */
  input?: string | undefined;
  /** Values that a template may use, such as `section_title`, but that don't turn a plain prompt into one. */
  extras?: Partial<Record<(typeof SECTION_VARIABLES)[number], string | number | undefined>>;
}

type Values = Record<string, unknown>;

export function givenNames({ variables = {} }: RenderRequest): string[] {
  return Object.keys(withoutNulls(variables)).filter((name) => name !== INPUT_VARIABLE);
}

export function valuesFor(prompt: Prompt, request: RenderRequest): Values {
  const values = writtenValues(prompt, request);
  const fill = filler(prompt, values);
  const given = [...givenNames(request), INPUT_VARIABLE];
  const defaults = Object.entries(prompt.defaults).flatMap(([name, value]) =>
    typeof value === "string" && !given.includes(name) && values[name] === value
      ? [[name, fill(value)] as const]
      : [],
  );
  return { ...values, ...Object.fromEntries(defaults) };
}

/** With each default as its author wrote it. */
export function writtenValues(prompt: Prompt, { variables = {}, input, extras }: RenderRequest): Values {
  const given = Object.entries(withoutNulls(variables)).map(
    ([name, value]) => [name, likeDefault(value, prompt.defaults[name])] as const,
  );
  const values: Values = {
    ...prompt.defaults,
    ...withoutNulls({ ...extras, [INPUT_VARIABLE]: input }),
    ...Object.fromEntries(given),
  };
  const inputs = prompt.inputNames.map((name) => [name, values[INPUT_VARIABLE]] as const);
  return { ...withoutNulls(Object.fromEntries(inputs)), ...values };
}

/** Fills placeholders outside the sandbox, and so keeps to its limit on all that it writes. */
export function filler(prompt: Prompt, values: Values): (text: string) => string {
  let room = LIMITS.outputCharacters;
  return (text) =>
    fillPlaceholders(text, (name) => {
      if (!Object.hasOwn(values, name)) return undefined;
      const value = asText(values[name]);
      if ((room -= value.length) < 0) throw templateFailure(prompt, { ok: false, reason: "memory" });
      return value;
    });
}

export function pick(values: Values, names: string[]): Values {
  return Object.fromEntries(Object.entries(values).filter(([name]) => names.includes(name)));
}

export function asText(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value, null, 2);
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

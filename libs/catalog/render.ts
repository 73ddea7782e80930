import { Failure } from "../base/failure.ts";
import { closest } from "../base/text/index.ts";
import { copilotWarnings, withCopilotInputs } from "./copilot.ts";
import { placeholdersIn } from "./placeholders.ts";
import { INPUT_PROBE, INPUT_VARIABLE, neededVariables, type Prompt, SECTION_VARIABLES } from "./prompt.ts";
import type { Sandbox } from "./sandbox/index.ts";
import { templateFailure } from "./template-faults.ts";
import { scanVariables } from "./template-scan.ts";
import { asText, filler, givenNames, pick, type RenderRequest, valuesFor, writtenValues } from "./values.ts";

export interface Messages {
  /** Empty when the prompt itself is the user's message. */
  system: string;
  user: string;
}

const NAMED_PLACEHOLDERS = 3;

export async function renderPrompt(
  prompt: Prompt,
  request: RenderRequest,
  sandbox: Sandbox,
): Promise<Messages> {
  checkVariables(prompt, request);
  const body = prompt.body();
  const { userStart = body.length } = prompt;

  async function render(template: string, given: RenderRequest): Promise<string> {
    const values = valuesFor(prompt, given);
    if (template === "") return "";
    if (!usesTemplate(prompt, given)) return filler(prompt, pick(values, prompt.inputNames))(template).trim();
    const outcome = await sandbox.run({
      kind: "render",
      template: withCopilotInputs(template, givenNames(given)),
      values,
    });
    if (!outcome.ok) throw templateFailure(prompt, outcome);
    return outcome.result.trim();
  }
  const instructions = await render(body.slice(0, userStart), request);
  const message = await render(body.slice(userStart), request);

  // A template may only look at the input, as `{% if input_text %}` does, and then it must still be sent.
  const input = valuesFor(prompt, request)[INPUT_VARIABLE];
  const probe = { ...request, variables: { ...request.variables, [INPUT_VARIABLE]: INPUT_PROBE } };
  const mayPlace = input !== undefined && (prompt.placesInput || prompt.inputNames.length > 0);
  const isPlaced = mayPlace && (await render(body, probe).catch(() => INPUT_PROBE)).includes(INPUT_PROBE);
  const unplaced = input === undefined || isPlaced ? [] : [asText(input)];
  if (message === "" && unplaced.length === 0) return { system: "", user: instructions };
  return { system: instructions, user: [...(message ? [message] : []), ...unplaced].join("\n\n") };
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
  const values = valuesFor(prompt, request);
  const body = withCopilotInputs(prompt.body(), givenNames(request));
  if (!usesTemplate(prompt, request)) {
    const filled = pick(values, prompt.inputNames);
    const unfilled = placeholdersIn(body).filter((name) => !Object.hasOwn(filled, name));
    return [...sentAsWritten("The prompt", unfilled), ...copilotWarnings(prompt, body)];
  }
  const used = [...scanVariables(body).keys()];
  const defaults = Object.entries(prompt.defaults).filter(([name]) => !givenNames(request).includes(name));
  const inDefaults = placeholdersIn(...defaults.map(([, value]) => value));
  const written = writtenValues(prompt, request);
  const open = inDefaults.filter((name) => !Object.hasOwn(written, name));
  // A default is filled once, so one that names another keeps that one's own braces.
  const nested = placeholdersIn(
    ...defaults.flatMap(([name, value]) => (inDefaults.includes(name) ? [value] : [])),
  );
  const optional = [...prompt.optionalVariables, ...SECTION_VARIABLES];
  const unset = used.filter((name) => !Object.hasOwn(values, name) && !optional.includes(name));
  const unused = givenNames(request).filter(
    (name) => !used.includes(name) && !inDefaults.includes(name) && !prompt.requiredVariables.includes(name),
  );
  const blank = prompt.requiredVariables.filter(
    (name) => name !== INPUT_VARIABLE && request.variables?.[name] === "",
  );
  return [
    ...blank.map((name) => `The prompt needs ${name}, and its value is empty.`),
    ...unset.map((name) => `The prompt uses ${name}, which has no value, so it is left blank.`),
    ...sentAsWritten("A default", [...new Set([...open, ...nested])]),
    ...copilotWarnings(prompt, body),
    ...unused.map((name) => {
      const meant = closest(name, used);
      return `The prompt doesn't use ${name}.${meant ? ` Did you mean ${meant}?` : ""}`;
    }),
  ];
}

function sentAsWritten(holder: string, names: string[]): string[] {
  if (names.length === 0) return [];
  const shown = names
    .slice(0, NAMED_PLACEHOLDERS)
    .map((name) => `{{${name}}}`)
    .join(", ");
  const more = names.length > NAMED_PLACEHOLDERS ? ` and ${names.length - NAMED_PLACEHOLDERS} more` : "";
  return [
    `${holder} has ${shown}${more}, which nothing fills, so it is sent as written. If it is a variable, give it a value.`,
  ];
}

function usesTemplate(prompt: Prompt, request: RenderRequest): boolean {
  return prompt.isTemplate || givenNames(request).length > 0;
}

import { Failure } from "../../libs/base/failure.ts";
import { isRecord } from "../../libs/base/text/index.ts";
import {
  CONVERSATIONS,
  type PromptContext,
  type PromptValues,
  SUMMARY_TYPES,
  variableName,
} from "../../libs/prompts/index.ts";

// The caller may not be TypeScript, so what the types promise is checked here.

/** Discord's libraries give null for a missing topic or category, so it counts as leaving the key out. */
export type OrNull<Fields> = { [Key in keyof Fields]?: Fields[Key] | null };

type Argument<Fields> = OrNull<Fields> | null | undefined;

/** Node runs a timer that is longer than this at once. */
const MAX_REFRESH_MS = 2 ** 31 - 1;

export function checkLoadArguments(location: unknown, refreshEveryMs: number): void {
  // An unset variable must not load whatever is in the working folder.
  if (typeof location !== "string" || !location.trim())
    throw invalid(
      "The location of the prompts is missing.",
      "Give a folder or a GitHub address, as a string.",
    );
  if (!(refreshEveryMs >= 0 && refreshEveryMs <= MAX_REFRESH_MS)) {
    throw invalid(
      "refreshEveryMs is not a time that a timer can keep.",
      "Give a number of milliseconds up to 24 days' worth, or 0 for no refreshing.",
    );
  }
}

export function readContext(given: Argument<PromptContext>): PromptContext {
  const variables = given?.variables;
  const rest = isRecord(given) ? { ...given, variables: undefined } : given;
  const context = withoutNulls<PromptContext>(rest, "context", ["string"]);
  checkChoice("type", context.type, SUMMARY_TYPES);
  checkChoice("conversation", context.conversation, CONVERSATIONS);
  if (variables === undefined || variables === null) return context;
  const values = Object.entries(withoutNulls(variables, "context.variables", ["string"]));
  return {
    ...context,
    variables: Object.fromEntries(values.map(([name, value = ""]) => [variableName(name), value])),
  };
}

export function readValues(given: Argument<PromptValues>): PromptValues {
  return withoutNulls(given, "values", ["string", "number"]);
}

function withoutNulls<Fields>(given: Argument<Fields>, argument: string, types: string[]): Partial<Fields> {
  const fields = given ?? {};
  // A transcript in the place of `values` would be read as numbered letters, and never reach the model.
  if (!isRecord(fields))
    throw invalid(`${argument} is not an object.`, 'Write resolve({ channel: "help" }, { messages }).');
  const entries = Object.entries(fields).filter(([, value]) => value !== null && value !== undefined);
  const [wrong] = entries.find(([, value]) => !types.includes(typeof value)) ?? [];
  if (wrong) throw invalid(`${argument}.${wrong} has the wrong type.`, `Give a ${types.join(" or a ")}.`);
  return Object.fromEntries(entries) as Partial<Fields>;
}

function checkChoice(key: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value))
    throw invalid(`context.${key} has an unknown value.`, `Use one of ${choices.join(", ")}.`);
}

function invalid(message: string, suggestion: string): Failure {
  return new Failure({ kind: "input", code: "INVALID_ARGUMENTS", message, suggestion });
}

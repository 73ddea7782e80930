import { readFile, stat } from "node:fs/promises";
import { applyEdits, modify, parse, type ParseError } from "jsonc-parser";
import * as z from "zod";
import { codeOf, Failure, messageOf } from "../../../../libs/base/failure.ts";
import { unwritableFile, writeAtomically } from "../../../../libs/base/files/index.ts";
import type { Prompt } from "../cli/responses.ts";

/** The variable that the CLI fills with the file's text. */
export const INPUT_VARIABLE = "input_text";

const MAX_FILE_BYTES = 2 ** 20;
const INDENTATION = { insertSpaces: true, tabSize: 2 };

export type Values = Record<string, unknown>;

/** The variables that a person may give, the required ones first. */
export function variablesOf({ required_variables, optional_variables, default_variables }: Prompt): string[] {
  const names = new Set([...required_variables, ...optional_variables, ...Object.keys(default_variables)]);
  return [...names].filter((name) => name !== INPUT_VARIABLE);
}

/** Those that the form asks for. A value for one that the input fills would be sent in place of the input. */
export const variablesToAsk = (prompt: Prompt) =>
  variablesOf(prompt).filter((name) => !prompt.input_variables.includes(name));

export async function readVariables(path: string): Promise<Values> {
  return (await readDocument(path)).values;
}

/** Keeps the file's comments and other values. A name without a value is removed. */
export async function saveVariables(path: string, values: Values): Promise<void> {
  const saved = await readDocument(path);
  let { text } = saved;
  for (const [name, value] of Object.entries(values)) {
    // `modify` throws when it is asked to remove a name from an empty file.
    if (value === undefined && !Object.hasOwn(saved.values, name)) continue;
    text = applyEdits(text, modify(text, [name], value, { formattingOptions: INDENTATION }));
  }
  await writeAtomically(path, text).catch((cause: unknown) => {
    throw unwritableFile(path, cause, "Set guildbrief.variablesFile to a file that you can write.");
  });
}

async function readDocument(path: string): Promise<{ text: string; values: Values }> {
  const text = await readText(path);
  const errors: ParseError[] = [];
  const data: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const values = z.record(z.string(), z.unknown()).default({}).safeParse(data);
  if (errors[0])
    throw invalid(path, `has a mistake on line ${text.slice(0, errors[0].offset).split("\n").length}`);
  if (!values.success) throw invalid(path, "doesn't map names to values");
  return { text, values: values.data };
}

async function readText(path: string): Promise<string> {
  try {
    const stats = await stat(path);
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) throw new Error("it isn't a file of up to 1 MB");
    return new TextDecoder("utf-8", { fatal: true }).decode(await readFile(path));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return "{}\n";
    throw invalid(path, `can't be read: ${messageOf(error)}`);
  }
}

function invalid(path: string, problem: string): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_VARIABLES",
    message: `${path} ${problem}.`,
    suggestion: 'Write it in UTF-8 as one object, such as {"target_lang": "French"}.',
  });
}

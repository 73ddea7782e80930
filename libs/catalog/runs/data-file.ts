import { Failure } from "../../base/failure.ts";
import { loadJsonc, parseJsonc } from "../../base/files/index.ts";
import { parseYaml } from "../../base/text/index.ts";
import { encodingWarnings, readText, type ByteInput } from "./read-text.ts";

const MAX_BYTES = 1024 * 1024;

/** Reads YAML, or JSON that may have comments and trailing commas. */
export async function readDataFile(
  input: ByteInput,
  code: string,
): Promise<{ data: unknown; warnings: string[] }> {
  const refuse = (message: string, suggestion: string) =>
    new Failure({ kind: "input", code, message, suggestion, details: { file: input.name } });

  const decoded = await readText(input, MAX_BYTES);
  if (!decoded) throw refuse(`${input.name} is larger than 1 MB.`, "Give a long text as the input instead.");
  const isJson = /\.jsonc?$/i.test(input.name);
  const json = isJson ? parseJsonc(decoded.text) : undefined;
  if (json?.ok === false)
    throw refuse(`${input.name}:${json.line}: This isn't valid JSON: ${json.problem}.`, "Correct that line.");

  // JSON is YAML too, and that reader keeps every digit of a long id, and notices a repeated key.
  const parsed = parseYaml(isJson ? loadJsonc().stripComments(decoded.text, " ") : decoded.text);
  if (!parsed.ok)
    throw refuse(
      `${input.name}:${parsed.problem.line}: ${parsed.problem.message}`,
      parsed.problem.suggestion,
    );
  const warnings = parsed.warnings.map(({ line, message }) => `${input.name}:${line}: ${message}`);
  return { data: parsed.value, warnings: [...encodingWarnings(input.name, decoded), ...warnings] };
}

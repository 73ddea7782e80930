import { Failure } from "../../base/failure.ts";
import { isRecord } from "../../base/text/index.ts";
import { readDataFile } from "./data-file.ts";
import type { ByteInput } from "./read-text.ts";

/** Later files beat earlier ones, and `NAME=VALUE` pairs beat them all. */
export async function readVariables(files: ByteInput[], pairs: string[]) {
  let variables: Record<string, unknown> = {};
  const warnings: string[] = [];
  for (const file of files) {
    const { data, warnings: found } = await readDataFile(file, "INVALID_VARIABLES");
    if (!isRecord(data)) {
      throw new Failure({
        kind: "input",
        code: "INVALID_VARIABLES",
        message: `${file.name} doesn't map names to values.`,
        suggestion: 'Write it as one object, such as {"target_lang": "French"}.',
        details: { file: file.name },
      });
    }
    variables = { ...variables, ...data };
    warnings.push(...found);
  }
  return { variables: { ...variables, ...parsePairs("--var", pairs) }, warnings };
}

export function parsePairs(option: string, pairs: string[]): Record<string, string> {
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, name = "", value = ""] = /^([^=]*)=([^]*)$/.exec(pair) ?? [];
      if (name.trim()) return [name.trim(), value];
      throw new Failure({
        kind: "input",
        code: "INVALID_ARGUMENTS",
        message: `${option} "${pair}" isn't a name and a value.`,
        suggestion: `Write it as ${option} NAME=VALUE.`,
      });
    }),
  );
}

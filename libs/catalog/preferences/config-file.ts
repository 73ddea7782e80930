import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, Failure } from "../../base/failure.ts";
import { parseJsonc, reasonOf, unwritableFile, writeAtomically } from "../../base/files/index.ts";
import { decodeText, isRecord } from "../../base/text/index.ts";
import { configSchema, isSettingKey, type SettingKey, SETTINGS, type SettingValues } from "./settings.ts";
import { interpret } from "./typed.ts";

const MAX_BYTES = 1024 * 1024;
/** Beside the file, so that the reference holds offline, and on every machine that shares it. */
const SCHEMA_FILE = "./config.schema.json";

export async function readConfigFile(path: string) {
  const values: Partial<SettingValues> = {};
  const warnings: string[] = [];
  for (const [key, value] of Object.entries(parseConfig(path, readText(path)))) {
    if (key === "$schema" || value === null) continue;
    if (!isSettingKey(key)) {
      const { unknownKey } = await import("./unknown-key.ts");
      warnings.push(`${path}: ${unknownKey(key).explanation}`);
      continue;
    }
    const { type } = SETTINGS[key];
    const accepted = interpret<unknown>(value, type);
    if (accepted === undefined) throw invalidConfig(path, `${key} must be ${type.expected}`);
    Object.assign(values, { [key]: accepted });
  }
  return { values, warnings };
}

/** Changes one value, or removes it for `undefined`. */
export async function editConfigFile(
  path: string,
  key: SettingKey,
  value: unknown,
  { isOwnFolder = false } = {},
): Promise<void> {
  const text = readText(path);
  parseConfig(path, text);
  const { editJsonc } = await import("./edit-jsonc.ts");
  let edited = editJsonc(text, key, value);
  if (edited === text) return;
  if (text === "" && isOwnFolder) edited = editJsonc(edited, "$schema", SCHEMA_FILE);
  try {
    if (isOwnFolder && edited.includes(JSON.stringify(SCHEMA_FILE)))
      await writeAtomically(join(dirname(path), SCHEMA_FILE), `${JSON.stringify(configSchema(), null, 2)}\n`);
    await writeAtomically(path, edited.endsWith("\n") ? edited : `${edited}\n`);
  } catch (cause) {
    throw unwritableFile(path, cause, "Check its folder's permissions and free space.");
  }
}

function readText(path: string): string {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MAX_BYTES) throw new Error("it is not a file of at most 1 MB");
    return decodeText(readFileSync(path)).text;
  } catch (cause) {
    if (codeOf(cause) === "ENOENT") return "";
    throw invalidConfig(path, reasonOf(cause));
  }
}

function parseConfig(path: string, text: string): object {
  const parsed = parseJsonc(text);
  if (!parsed.ok) throw invalidConfig(path, `${parsed.problem} on line ${parsed.line}`);
  const data = parsed.value ?? {};
  if (isRecord(data)) return data;
  throw invalidConfig(path, "it must hold one JSON object");
}

function invalidConfig(path: string, problem: string): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_CONFIG",
    message: `${path} can't be used: ${problem}.`,
    suggestion: 'Correct the file; "guildbrief config list" describes each setting.',
    details: { file: path },
  });
}

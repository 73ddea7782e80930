import { REASONING_EFFORTS } from "../base/reasoning-effort.ts";
import { closest, type FrontMatter, isRecord } from "../base/text/index.ts";
import type { Fields } from "./fields.ts";
import { inferMetadata } from "./infer.ts";
import { isForeign } from "./layout.ts";
import { placeholdersIn } from "./placeholders.ts";
import { INPUT_VARIABLE, type Metadata, RUN_VARIABLES } from "./prompt.ts";
import { scanVariables } from "./template-scan.ts";

const VARIABLE_KEYS = ["required_variables", "optional_variables", "default_variables"];

/** What other tools call the input. */
const INPUT_NAMES = ["text", "input"];

/** The keys that change what a run does, and so mustn't be lost to a typing mistake. */
export const ESSENTIAL_KEYS = [...VARIABLE_KEYS, "output_contract"];

/** Any other key can be a variable's default. */
const RESERVED_KEYS = new Set([
  ...ESSENTIAL_KEYS,
  "key",
  "name",
  "version",
  "description",
  "tags",
  "category",
  "task_type",
  "tools",
  "model",
  "default_model",
  "recommended_model",
  "temperature",
  "max_tokens",
  "reasoning_effort",
  "output_mode",
  "schema_ref",
  "section_tokens",
  "combine",
  "line_numbers",
  INPUT_VARIABLE,
]);

/** The engine reads no other letters in a name. */
const VARIABLE_NAME = /^[A-Za-z_]\w*$/;
/** `@` would start a Git version, and a key that ends like a file could take another prompt's path. */
const DECLARED_KEY = /^[\p{L}\p{N}_][\p{L}\p{N}_./-]{0,199}(?<!\.md)$/iu;

export function readMetadata(
  path: string,
  frontMatter: FrontMatter,
  fields: Fields,
): Omit<Metadata, "contract"> {
  warnOfMisspellings(frontMatter, fields);
  const { data, body } = frontMatter;
  // A pattern of Fabric's opens with a heading such as "IDENTITY and PURPOSE", which is no name.
  const heading = path.endsWith("/system.md")
    ? undefined
    : /^# +(.{1,200})$/m.exec(body.trimStart().split("\n", 1).join())?.[1];
  const name = fields.text("name") ?? heading;
  const description = fields.text("description");
  const tags = fields.list("tags");
  const inferred = inferMetadata(path, body, [name, description]);
  const variables = readVariables(path, frontMatter, fields);
  return {
    key: readKey("key", fields),
    id: data.id === undefined || "id" in variables.defaults ? undefined : readKey("id", fields),
    name,
    version: fields.text("version"),
    description: description ?? inferred.description,
    tags: data.tags === undefined ? inferred.tags : tags,
    category: fields.text("category") ?? fields.text("task_type") ?? inferred.category,
    ...variables,
    models: ["model", "default_model", "recommended_model"].flatMap((key) =>
      modelNames(frontMatter.data[key]),
    ),
    temperature: fields.number("temperature", 0, 2),
    maxTokens: fields.wholeNumber("max_tokens", 1, 1_000_000),
    minContextWindow: fields.wholeNumber("min_context_window", 1, 100_000_000),
    reasoningEffort: fields.oneOf("reasoning_effort", REASONING_EFFORTS),
    sectionTokens: fields.wholeNumber("section_tokens", 10, 1_000_000),
    contextLines: fields.wholeNumber("context_lines", 0, 100),
    combine: fields.flag("combine"),
    lineNumbers: fields.flag("line_numbers"),
  };
}

function readKey(field: string, fields: Fields): string | undefined {
  const key = fields.text(field);
  if (key === undefined || DECLARED_KEY.test(key)) return key?.normalize();
  fields.warn(field, `"${field}" is ignored.`, "Use only letters, digits and _ . / - in it.");
  return undefined;
}

function readVariables(path: string, { data, body }: FrontMatter, fields: Fields) {
  const plainKeys = Object.keys(data).filter((key) => !RESERVED_KEYS.has(key));
  // An agent may have a `title`, and show `{{ title }}` in an example, without being a template.
  const isText = isForeign(path) && !VARIABLE_KEYS.some((key) => key in data);
  const used = isText ? new Set() : usedIn(body, [...plainKeys, ...RUN_VARIABLES, ...INPUT_NAMES]);
  const optionalDefaults = isRecord(data.optional_variables) ? data.optional_variables : undefined;
  const declared = { ...optionalDefaults, ...fields.map("default_variables") };
  // Other tools keep their settings at the top level too, so a key is a default only if the body or a default uses it.
  const inBody = plainKeys.filter((key) => used.has(key));
  const inDefaults = new Set(placeholdersIn(...Object.values(declared), ...inBody.map((key) => data[key])));
  const plainDefaults = plainKeys.filter((key) => used.has(key) || inDefaults.has(key));
  const defaults = { ...Object.fromEntries(plainDefaults.map((key) => [key, data[key]])), ...declared };

  const names = (key: string) =>
    fields.list(key).filter((name) => {
      if (VARIABLE_NAME.test(name)) return true;
      fields.warn(key, `"${name}" can't name a variable.`, "Use only the letters A to Z, digits and _.");
      return false;
    });
  const required = names("required_variables");
  const optional = new Set([
    ...(optionalDefaults ? [] : names("optional_variables")),
    ...Object.keys(defaults),
  ]);
  const givenDefaults = Object.fromEntries(Object.entries(defaults).filter(([, value]) => value !== null));
  const requiredVariables = required.filter((name) => !Object.hasOwn(givenDefaults, name));
  return {
    requiredVariables,
    optionalVariables: [...optional].filter((name) => !requiredVariables.includes(name)),
    defaults: givenDefaults,
    isTemplate: required.length + optional.size > 0 || RUN_VARIABLES.some((name) => used.has(name)),
    placesInput: used.has(INPUT_VARIABLE),
    inputNames: INPUT_NAMES.filter((name) => used.has(name) && !optional.has(name)),
  };
}

function usedIn(body: string, names: string[]): Set<string> {
  // Scanning is slow, and most bodies can be ruled out without it.
  const mentioned = names.filter((name) => body.includes(name));
  const used = mentioned.length > 0 ? scanVariables(body) : undefined;
  return new Set(mentioned.filter((name) => used?.has(name)));
}

function modelNames(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(modelNames);
  if (isRecord(value)) return modelNames(value.id ?? value.name);
  return typeof value === "string" && value.trim() ? [value.trim()] : [];
}

function warnOfMisspellings({ data }: FrontMatter, fields: Fields): void {
  for (const key of Object.keys(data)) {
    const meant = key.length > 10 && !RESERVED_KEYS.has(key) ? closest(key, ESSENTIAL_KEYS) : undefined;
    if (meant) fields.warn(key, `"${key}" has no meaning here.`, `Did you mean "${meant}"?`);
  }
}

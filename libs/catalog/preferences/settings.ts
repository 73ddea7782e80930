export const MERGE_STRATEGIES = ["preserve", "update", "deep", "fail"] as const;
export type MergeStrategy = (typeof MERGE_STRATEGIES)[number];

/** Whose file wins when both set it: the user's for how they like to work, the workspace's for the project. */
export type Owner = "user" | "project";

/** Checked by hand, because loading a schema library would double the time that `guildbrief list` takes. */
export interface ValueType<Value> {
  /** Completes the sentence "It must be …". */
  expected: string;
  /** The same rule in JSON Schema, for editors. */
  schema: object;
  accepts(value: unknown): value is Value;
}

interface Setting<Value> {
  owner: Owner;
  description: string;
  type: ValueType<Value>;
  builtIn: Value | null;
  /** An environment variable that stands in when no file sets it. */
  variable?: string;
}

const isText = (value: unknown): value is string => typeof value === "string" && value.trim() !== "";

const TEXT_SCHEMA = { type: "string", pattern: "\\S" };

function text(expected: string): ValueType<string> {
  return { expected, schema: TEXT_SCHEMA, accepts: isText };
}

export function numberBetween(min: number, max: number, kind: "number" | "whole number" = "number") {
  const isKind = kind === "number" ? Number.isFinite : Number.isInteger;
  return {
    expected: `a ${kind} from ${min} to ${max}`,
    schema: { type: kind === "number" ? "number" : "integer", minimum: min, maximum: max },
    accepts: (value): value is number => isKind(value) && Number(value) >= min && Number(value) <= max,
  } satisfies ValueType<number>;
}

const mergeStrategy: ValueType<MergeStrategy> = {
  expected: `one of ${MERGE_STRATEGIES.join(", ")}`,
  schema: { enum: MERGE_STRATEGIES },
  accepts: (value): value is MergeStrategy => MERGE_STRATEGIES.some((strategy) => strategy === value),
};

const modelsByIntent: ValueType<Record<string, string>> = {
  expected: 'an object such as {"translation": "openai/ID"}',
  schema: { type: "object", additionalProperties: TEXT_SCHEMA },
  accepts: (value): value is Record<string, string> =>
    typeof value === "object" &&
    value !== null &&
    !Array.isArray(value) &&
    Object.values(value).every(isText),
};

export const SETTINGS = {
  prompt_catalog_dir: {
    owner: "project",
    description: "a folder or GitHub URL of prompts, searched before the other layers",
    type: text("a folder or a GitHub URL"),
    builtIn: null,
    variable: "GUILDBRIEF_PROMPT_DIR",
  },
  default_model: {
    owner: "user",
    description: "the model for prompts that name none",
    type: text("a model such as anthropic/ID or openai/ID"),
    builtIn: null,
    variable: "GUILDBRIEF_MODEL",
  },
  intent_models: {
    owner: "user",
    description: "the model for each --intent",
    type: modelsByIntent,
    builtIn: null,
  },
  default_temperature: {
    owner: "user",
    description: "the temperature for prompts that name none",
    type: numberBetween(0, 2),
    builtIn: null,
  },
  max_dollars: {
    owner: "user",
    description: "the most that one command may cost, in US dollars",
    type: numberBetween(0, 100_000),
    builtIn: 1,
    variable: "GUILDBRIEF_REQUEST_BUDGET_USD",
  },
  max_input_chars: {
    owner: "user",
    description: "the longest input, in characters",
    type: numberBetween(1, 10_000_000, "whole number"),
    builtIn: 2_000_000,
  },
  concurrency: {
    owner: "user",
    description: "how many sections are sent at once",
    type: numberBetween(1, 32, "whole number"),
    builtIn: 4,
  },
  section_tokens: {
    owner: "project",
    description: "the largest section of a long text, in tokens",
    type: numberBetween(10, 1_000_000, "whole number"),
    builtIn: null,
  },
  merge_strategy: {
    owner: "project",
    description: "how a run's metadata joins the input's own front matter",
    type: mergeStrategy,
    builtIn: "preserve",
  },
} as const satisfies Record<string, Setting<unknown>>;

export type SettingKey = keyof typeof SETTINGS;

export const SETTING_KEYS = Object.keys(SETTINGS) as SettingKey[];

export type SettingValues = {
  [Key in SettingKey]: (typeof SETTINGS)[Key] extends { type: ValueType<infer Value>; builtIn: infer BuiltIn }
    ? Value | BuiltIn
    : never;
};

export function isSettingKey(key: string): key is SettingKey {
  return Object.hasOwn(SETTINGS, key);
}

export function configSchema(): object {
  const properties = SETTING_KEYS.map((key) => {
    const { description, type, builtIn } = SETTINGS[key];
    return [
      key,
      { description, default: builtIn ?? undefined, anyOf: [type.schema, { type: "null" }] },
    ] as const;
  });
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "guildbrief's config.jsonc",
    type: "object",
    properties: { $schema: { type: "string" }, ...Object.fromEntries(properties) },
    additionalProperties: false,
  };
}

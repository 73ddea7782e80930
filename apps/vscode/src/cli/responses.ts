// As a namespace, so that the bundle holds only what is used.
import * as z from "zod";

// Only what the extension uses is named, so that a later CLI may add to its output.

const warnings = z.array(z.string());

export const versionResponse = z.object({ version: z.string().regex(/^\d+\.\d+\.\d+/) });

export const failureResponse = z.object({
  status: z.literal("failed"),
  error: z.string(),
  diagnostics: z.object({ error_code: z.string(), suggestion: z.string().optional() }),
  correlation_id: z.string().optional(),
});

const prompt = z.object({
  key: z.string(),
  name: z.string(),
  description: z.string(),
  tags: z.array(z.string()),
  required_variables: z.array(z.string()),
  optional_variables: z.array(z.string()),
  default_variables: z.record(z.string(), z.unknown()),
  /** Those that the input fills. */
  input_variables: z.array(z.string()).default([]),
  layer: z.string(),
  location: z.string(),
  path: z.string(),
});
export type Prompt = z.infer<typeof prompt>;

export const listResponse = z.object({ prompts: z.array(prompt), warnings });
export type Listing = z.infer<typeof listResponse>;

export const newResponse = z.object({ path: z.string() });

export const progressEvent = z.object({ event: z.literal("progress"), done: z.number(), total: z.number() });
export type Progress = z.infer<typeof progressEvent>;

export const runResponse = z.object({
  result: z.object({
    model: z.string(),
    usage: z.object({ estimated_cost_usd: z.number().nullable() }),
    latency_ms: z.number(),
    cached: z.boolean(),
  }),
  warnings,
});
export type RunReport = z.infer<typeof runResponse>;

const problem = z.object({
  severity: z.string(),
  file: z.string(),
  line: z.number(),
  message: z.string(),
  suggestion: z.string(),
});
export type Problem = z.infer<typeof problem>;

export const validateResponse = z.object({ problems: z.array(problem) });

/** It is the parent repository's, and so in no file here. */
const inherited = z.boolean().optional();
const chosenPrompt = z.object({ path: z.string().nullable(), text: z.string(), inherited });
const variableHelp = z.array(z.object({ name: z.string(), description: z.string() }));
export type VariableHelp = z.infer<typeof variableHelp>;

export const resolveResponse = z.object({
  system: chosenPrompt,
  user: chosenPrompt,
  settings: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).nullable()),
  tried: z.array(
    z.object({
      slot: z.string(),
      route: z.string(),
      line: z.number().nullable(),
      inherited,
      outcome: z.string(),
      reason: z.string(),
    }),
  ),
  warnings,
  types: z.array(z.string()),
  perspectives: z.array(z.string()),
  variables: z.object({ path: variableHelp, text: variableHelp }),
});
export type Resolution = z.infer<typeof resolveResponse>;

/** Nothing, for text that isn't JSON of that shape. */
export function parseJson<Shape>(schema: z.ZodType<Shape>, text: string): Shape | undefined {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

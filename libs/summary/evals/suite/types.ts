import type { PromptContext } from "../../../prompts/index.ts";

export const EVAL_LIMITS = {
  files: 20,
  fileKilobytes: 100,
  tests: 50,
  assertions: 30,
  valueLength: 2_000,
  transcriptMegabytes: 5,
  totalTranscriptMegabytes: 10,
} as const;

/** Of a guild's daily budget, so that a day of pushes leaves its members their summaries. */
export const EVAL_SHARE = { name: "evals", fraction: 0.25 };

export const TEXT_TYPES = ["route", "contains", "icontains", "starts-with", "regex", "llm-rubric"] as const;
export const LIST_TYPES = ["contains-any", "contains-all"] as const;
export const NUMBER_TYPES = ["max-words", "cost", "cited"] as const;

export type Check =
  | { type: (typeof TEXT_TYPES)[number]; value: string }
  | { type: (typeof LIST_TYPES)[number]; value: string[] }
  | { type: (typeof NUMBER_TYPES)[number]; value: number };

export type Assertion = Check & { isNegated: boolean; line: number };

export interface EvalTest {
  file: string;
  line: number;
  description: string;
  /** A path under evals/. A test that only asserts routes needs none. */
  transcript?: string;
  context: PromptContext;
  language?: string;
  assertions: Assertion[];
}

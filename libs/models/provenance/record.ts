import { createHash } from "node:crypto";
import { packageVersion } from "../../base/installation.ts";
import type { Step } from "./step.ts";

const GENERATOR = `guildbrief ${packageVersion()}`;
const MAX_VALUE_LENGTH = 200;

/** How a result was made. It holds no chat text, and is printed and stored just as it is. */
export interface Provenance {
  schema_version: "1.0";
  generator: string;
  correlation_id: string;
  started_at: string;
  completed_at: string;
  /** A provider's name, or `extractive`. */
  backend: string;
  model: string;
  repository: string | null;
  commit: string | null;
  files: string[];
  prompt_key: string | null;
  prompt_version: string | null;
  prompt_fingerprint: string;
  /** Of the prompt and every step: equal only for the same prompt, model, parameters and input. */
  fingerprint: string;
  /** What this run used. A step that was answered from the cache used nothing. */
  tokens: { input: number; output: number };
  /** Null when the model has no known price. */
  cost_usd: number | null;
  steps: Step[];
  /** Of a catalog's prompt: the given values and the defaults. */
  variables?: Record<string, unknown>;
  merge_strategy?: string;
}

export interface Run {
  correlationId: string;
  startedAt: Date;
  model: string;
  steps: Step[];
  variables?: Record<string, unknown>;
  mergeStrategy?: string | undefined;
  prompt: {
    fingerprint: string;
    repository?: string;
    commit?: string;
    files?: string[];
    key?: string;
    version?: string;
  };
}

export function createProvenance(run: Run): Provenance {
  const { model, steps, prompt } = run;
  const paid = steps.filter((step) => !step.cached);
  const total = (measure: (step: Step) => number) => paid.reduce((sum, step) => sum + measure(step), 0);
  const isPriced = paid.every((step) => step.cost_usd !== null);
  // Steps that run side by side finish in any order.
  const calls = steps.map((step) => step.fingerprint ?? "").sort();
  return {
    schema_version: "1.0",
    generator: GENERATOR,
    correlation_id: run.correlationId,
    started_at: run.startedAt.toISOString(),
    completed_at: new Date().toISOString(),
    backend: model.replace(/\/.*/, ""),
    model,
    repository: prompt.repository ?? null,
    commit: prompt.commit ?? null,
    files: prompt.files ?? [],
    prompt_key: prompt.key ?? null,
    prompt_version: prompt.version ?? null,
    prompt_fingerprint: prompt.fingerprint,
    fingerprint: fingerprintOf(prompt.fingerprint, model, ...calls),
    tokens: { input: total((step) => step.input_tokens), output: total((step) => step.output_tokens) },
    cost_usd: isPriced ? Number(total((step) => step.cost_usd ?? 0).toFixed(9)) : null,
    steps,
    ...(run.variables && { variables: abridge(run.variables) }),
    ...(run.mergeStrategy && { merge_strategy: run.mergeStrategy }),
  };
}

/** A long value, such as a glossary, would be copied into every file made from this one. */
function abridge(variables: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(variables).map(([name, value]) => {
    const text = typeof value === "string" ? value : JSON.stringify(value);
    return [name, text.length > MAX_VALUE_LENGTH ? fingerprintOf(text) : value] as const;
  });
  return Object.fromEntries(entries);
}

export function fingerprintOf(...parts: string[]): string {
  const hash = createHash("sha256");
  // Each part is prefixed with its length, so that "ab", "c" and "a", "bc" hash differently.
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return `sha256:${hash.digest("hex")}`;
}

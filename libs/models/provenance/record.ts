import { createHash } from "node:crypto";
import { packageVersion } from "../../base/installation.ts";
import type { Step } from "./step.ts";

const GENERATOR = `guildbrief ${packageVersion()}`;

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
}

export interface Run {
  correlationId: string;
  startedAt: Date;
  completedAt?: Date;
  model: string;
  steps: Step[];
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
    completed_at: (run.completedAt ?? new Date()).toISOString(),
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
  };
}

export function fingerprintOf(...parts: string[]): string {
  const hash = createHash("sha256");
  // Each part is prefixed with its length, so that "ab", "c" and "a", "bc" hash differently.
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return `sha256:${hash.digest("hex")}`;
}

export const LIMITS = {
  milliseconds: 5000,
  /** For the template engine, and as much again for JavaScript's heap. */
  megabytes: 256,
  /** Roughly, instructions. */
  fuel: 5_000_000,
  outputCharacters: 20_000_000,
};

export type Job =
  | { kind: "parse"; template: string }
  | { kind: "render"; template: string; values: Record<string, unknown> }
  | { kind: "compile-schema"; schema: object }
  | { kind: "validate"; schema: object; value: unknown };

export interface Order {
  job: Job;
  milliseconds: number;
}

export interface Violation {
  /** A JSON Pointer into the value. */
  path: string;
  message: string;
}

export interface Results {
  parse: null;
  render: string;
  "compile-schema": null;
  validate: Violation[];
}

export type Outcome<Result = unknown> =
  | { ok: true; result: Result }
  | { ok: false; reason: "invalid"; message: string; line?: number }
  | { ok: false; reason: "time" | "memory" };

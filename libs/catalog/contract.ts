import { messageOf } from "../base/failure.ts";
import { formatJson } from "../base/files/index.ts";
import type { Places } from "./preferences/index.ts";
import type { Prompt } from "./prompt.ts";
import { describeLimit, type Sandbox, type Violation } from "./sandbox/index.ts";
import type { Outcome } from "./sandbox/jobs.ts";
import { invalidSchema, loadSchema } from "./schemas.ts";

/** What a prompt promises of its answer: JSON, and if it names a schema, JSON of that shape. */
export interface Contract {
  schema: Record<string, unknown> | undefined;
  /** Tells the model of the contract, since not every provider enforces a schema. */
  instruction: string;
  check(answer: string): Promise<Verdict>;
}

export type Verdict =
  | { ok: true; value: unknown; text: string }
  | { ok: false; reason: "not-json" | "schema"; violations: Violation[] };

export async function openContract(
  prompt: Prompt,
  places: Places,
  sandbox: Sandbox,
): Promise<Contract | undefined> {
  if (!prompt.contract) return undefined;
  const ref = prompt.contract.schemaRef;
  if (ref === undefined) {
    const instruction = "Answer with one JSON value and nothing else.";
    return { schema: undefined, instruction, check: (answer) => Promise.resolve(parseAnswer(answer)) };
  }

  const schema = await loadSchema(prompt, ref, places);
  const resultOf = <Result>(outcome: Outcome<Result>): Result => {
    if (outcome.ok) return outcome.result;
    throw invalidSchema(
      ref,
      outcome.reason === "invalid" ? `is not valid: ${outcome.message}` : describeLimit(outcome.reason),
    );
  };
  resultOf(await sandbox.run({ kind: "compile-schema", schema }));

  return {
    schema,
    instruction: `Answer with one JSON value that follows this JSON Schema, and nothing else:\n${JSON.stringify(schema)}`,
    async check(answer) {
      const parsed = parseAnswer(answer);
      if (!parsed.ok) return parsed;
      const violations = resultOf(await sandbox.run({ kind: "validate", schema, value: parsed.value }));
      return violations.length === 0 ? parsed : { ok: false, reason: "schema", violations };
    },
  };
}

function parseAnswer(answer: string): Verdict {
  // Models like to put JSON in a code block, whatever they are told.
  const json = /^```[a-z]*\n([^]*)```$/i.exec(answer.trim())?.[1] ?? answer;
  try {
    return { ok: true, value: JSON.parse(json), text: formatJson(json) };
  } catch (error) {
    return { ok: false, reason: "not-json", violations: [{ path: "", message: messageOf(error) }] };
  }
}

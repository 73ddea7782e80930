import { Ajv2020, type ErrorObject, type ValidateFunction } from "ajv/dist/2020.js";
import formats from "ajv-formats";
import type { Violation } from "./jobs.ts";

const MAX_VIOLATIONS = 20;

/** Every section of a long text is checked against the same schema. */
let latest: { json: string; check: ValidateFunction } | undefined;

export function compileSchema(schema: object): null {
  checkerFor(schema);
  return null;
}

export function validate(schema: object, value: unknown): Violation[] {
  const check = checkerFor(schema);
  return check(value) ? [] : (check.errors ?? []).slice(0, MAX_VIOLATIONS).map(toViolation);
}

function checkerFor(schema: object): ValidateFunction {
  const json = JSON.stringify(schema);
  if (latest?.json === json) return latest.check;
  if ("$async" in schema) throw new Error("$async is not part of JSON Schema");
  // A new instance, so that two schemas with one `$id` never meet. Strict mode would refuse what the draft allows.
  const ajv = new Ajv2020({ allErrors: true, strict: false, logger: false });
  formats.default(ajv);
  latest = { json, check: ajv.compile(schema) };
  return latest.check;
}

function toViolation({ instancePath, message = "is not valid", params }: ErrorObject): Violation {
  const extra: unknown = params.additionalProperty ?? params.unevaluatedProperty ?? params.allowedValues;
  return {
    path: instancePath,
    message: extra === undefined ? message : `${message}: ${JSON.stringify(extra)}`,
  };
}

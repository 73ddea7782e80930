import { Ajv2020, type ErrorObject } from "ajv/dist/2020.js";
import formats from "ajv-formats";
import type { Violation } from "./jobs.ts";

const MAX_VIOLATIONS = 20;

/** One checker for each job, so that two schemas with the same `$id` never meet. */
export function createChecker() {
  // The draft allows unknown keywords, which Ajv's strict mode would refuse.
  const ajv = new Ajv2020({ allErrors: true, strict: false, logger: false });
  formats.default(ajv);
  // Compiles the meta-schema now, before the job's clock starts.
  void ajv.validateSchema({});

  function compile(schema: object) {
    if ("$async" in schema) throw new Error("$async is not part of JSON Schema");
    return ajv.compile(schema);
  }

  return {
    compile(schema: object): null {
      compile(schema);
      return null;
    },
    validate(schema: object, value: unknown): Violation[] {
      const check = compile(schema);
      return check(value) ? [] : (check.errors ?? []).slice(0, MAX_VIOLATIONS).map(toViolation);
    },
  };
}

function toViolation({ instancePath, message = "is not valid", params }: ErrorObject): Violation {
  const extra: unknown = params.additionalProperty ?? params.unevaluatedProperty ?? params.allowedValues;
  return {
    path: instancePath,
    message: extra === undefined ? message : `${message}: ${JSON.stringify(extra)}`,
  };
}

import { Failure } from "../../libs/base/failure.ts";

export function invalidArguments(message: string, suggestion: string): Failure {
  return new Failure({ kind: "input", code: "INVALID_ARGUMENTS", message, suggestion });
}

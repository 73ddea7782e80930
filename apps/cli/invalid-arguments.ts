import { Failure } from "../../libs/failure/index.ts";

export function invalidArguments(message: string, suggestion: string): Failure {
  return new Failure({ kind: "input", code: "INVALID_ARGUMENTS", message, suggestion });
}

import { ProtocolError, ProtocolErrorCode, ResourceNotFoundError } from "@modelcontextprotocol/server";
import { Failure } from "../../../libs/base/failure.ts";

const MAX_ID_LENGTH = 1000;

export function invalidParams(message: string): ProtocolError {
  return new ProtocolError(ProtocolErrorCode.InvalidParams, message);
}

export function checkId(id: string): string {
  if (id.length <= MAX_ID_LENGTH) return id;
  throw invalidParams(`A prompt's id has at most ${MAX_ID_LENGTH} characters. Find it with the search tool.`);
}

/** Throws a catalog's failure as the protocol's error. `uri` is the resource that was asked for, if one was. */
export function refuse(error: unknown, uri?: string): never {
  if (!(error instanceof Failure)) throw error;
  const message = `${error.message} ${remedyFor(error)}`;
  if (uri !== undefined && error.code === "PROMPT_NOT_FOUND") throw new ResourceNotFoundError(uri, message);
  const isCallers = ["PROMPT_NOT_FOUND", "AMBIGUOUS_PROMPT", "MISSING_REQUIRED_VARIABLE"].includes(
    error.code,
  );
  throw new ProtocolError(
    isCallers ? ProtocolErrorCode.InvalidParams : ProtocolErrorCode.InternalError,
    message,
    { error_code: error.code, ...error.details },
  );
}

/** The catalog words some remedies for a command line, which a client doesn't have. */
function remedyFor({ code, suggestion }: Failure): string {
  if (code === "MISSING_REQUIRED_VARIABLE")
    return 'Give each as an argument, or to apply or get_prompt in "variables".';
  return suggestion.includes("guildbrief list") ? "Find one with the search tool." : suggestion;
}

import { amend, Failure } from "../../base/failure.ts";

const EXPORT_AGAIN = "Export the channel again with DiscordChatExporter, as JSON, HTML, CSV or TXT.";

export function notAnExport(problem: string, suggestion = EXPORT_AGAIN): Failure {
  return new Failure({ kind: "input", code: "NOT_A_CHAT_EXPORT", message: problem, suggestion });
}

export function damagedExport(problem: string, cause?: unknown): Failure {
  return new Failure({
    kind: "input",
    code: "DAMAGED_EXPORT",
    message: problem,
    suggestion: EXPORT_AGAIN,
    cause,
  });
}

/** Says which of several files a failure is about. */
export function naming(name: string | undefined, error: unknown): unknown {
  if (!name || !(error instanceof Failure)) return error;
  return amend(error, { message: `${name}: ${error.message}`, details: { file: name } });
}

export function exportTooLarge(problem: string, suggestion: string): Failure {
  return new Failure({ kind: "input", code: "EXPORT_TOO_LARGE", message: problem, suggestion });
}

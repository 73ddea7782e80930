import { codeOf, Failure, messageOf } from "../failure/index.ts";

/** Words the system's error for a file that a person named. */
export function unreadableFile(name: string, cause: unknown): Failure {
  const reason = codeOf(cause) ?? messageOf(cause);
  const isMissing = reason === "ENOENT" || reason === "ENOTDIR";
  const obstacle = reason === "EISDIR" ? "is a folder" : `can't be read (${reason})`;
  return new Failure({
    kind: "input",
    code: isMissing ? "FILE_NOT_FOUND" : "UNREADABLE_FILE",
    message: `${name} ${isMissing ? "doesn't exist" : obstacle}.`,
    suggestion: "Give the path of a file that you can read.",
    details: { file: name },
    cause,
  });
}

export function unwritableFile(path: string, cause: unknown, suggestion: string): Failure {
  const message = `${path} can't be written: ${codeOf(cause) ?? messageOf(cause)}.`;
  return new Failure({ kind: "input", code: "UNWRITABLE_OUTPUT", message, suggestion, cause });
}

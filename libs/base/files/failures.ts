import { getSystemErrorMap } from "node:util";
import { codeOf, Failure, messageOf } from "../failure.ts";

/** Such as "permission denied", without the code, call and temporary path that Node's message has. */
export function reasonOf(error: unknown): string {
  const errno = error instanceof Error && "errno" in error ? Number(error.errno) : 0;
  return getSystemErrorMap().get(errno)?.[1] ?? messageOf(error);
}

/** Turns the system's error about a file that the user named into a failure with a remedy. */
export function unreadableFile(name: string, cause: unknown): Failure {
  const code = codeOf(cause);
  const isMissing = code === "ENOENT" || code === "ENOTDIR";
  const obstacle = code === "EISDIR" ? "is a folder" : `can't be read (${reasonOf(cause)})`;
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
  const message = `${path} can't be written: ${reasonOf(cause)}.`;
  return new Failure({ kind: "input", code: "UNWRITABLE_OUTPUT", message, suggestion, cause });
}

/** Whose move it is. The CLI turns each kind into an exit code. */
export type FailureKind = "policy" | "transport" | "provider" | "format" | "input";

export interface FailureOptions {
  kind: FailureKind;
  /** A stable name for programs, such as `REPOSITORY_NOT_FOUND`. */
  code: string;
  /** The cause, as one plain sentence. It is shown to people, so it holds no secret and no chat text. */
  message: string;
  /** The remedy, as one plain sentence. */
  suggestion: string;
  /** Further fields for the `diagnostics` of a JSON result. */
  details?: Record<string, unknown>;
  /** Set when the same call may succeed after this long. */
  retryAfterMs?: number;
  cause?: unknown;
}

/** A fault that a person can understand and act on. Anything else that is thrown is a bug. */
export class Failure extends Error {
  override readonly name: string = "Failure";
  readonly kind: FailureKind;
  readonly code: string;
  readonly suggestion: string;
  readonly details: Record<string, unknown>;
  readonly retryAfterMs: number | undefined;

  constructor({ kind, code, message, suggestion, details = {}, retryAfterMs, cause }: FailureOptions) {
    super(message, cause === undefined ? undefined : { cause });
    this.kind = kind;
    this.code = code;
    this.suggestion = suggestion;
    this.details = details;
    this.retryAfterMs = retryAfterMs;
  }

  /** Cause and remedy together. */
  get explanation(): string {
    return `${this.message} ${this.suggestion}`;
  }
}

/** The same failure, in other words or with other details. */
export function amend(failure: Failure, changes: Partial<FailureOptions>): Failure {
  const { kind, code, message, suggestion, details, retryAfterMs } = failure;
  return new Failure({ kind, code, message, suggestion, details, retryAfterMs, cause: failure, ...changes });
}

/** Whether trying again may help. An error that nothing has explained is most often a store that is restarting. */
export function mayPass(error: unknown): boolean {
  return !(error instanceof Failure) || error.retryAfterMs !== undefined;
}

export function explanationOf(error: unknown): string {
  return error instanceof Failure ? error.explanation : messageOf(error);
}

export function messageOf(error: unknown): string {
  // A refused connection to a name with several addresses is an AggregateError with no message of its own.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or driver error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

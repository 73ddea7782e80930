import { Failure, type FailureKind, messageOf } from "../../libs/base/failure.ts";
import { type Cli, printable } from "./cli.ts";

const KINDS: Record<FailureKind, { exitCode: number; errorType: string }> = {
  policy: { exitCode: 1, errorType: "PolicyError" },
  transport: { exitCode: 2, errorType: "TransportError" },
  provider: { exitCode: 3, errorType: "ProviderError" },
  format: { exitCode: 4, errorType: "FormatError" },
  input: { exitCode: 5, errorType: "InputError" },
};

/** The JSON form of an error, and the exit code that goes with it. */
export function describeError(error: unknown, correlationId: string) {
  const failure = error instanceof Failure ? error : unexpected(error);
  const { exitCode, errorType } = KINDS[failure.kind];
  const envelope = {
    status: "failed",
    error: failure.message,
    diagnostics: {
      error_type: errorType,
      error_code: failure.code,
      ...failure.details,
      suggestion: failure.suggestion,
    },
    correlation_id: correlationId,
  };
  return { envelope, exitCode };
}

export async function reportError(error: unknown, cli: Cli): Promise<number> {
  const { envelope, exitCode } = describeError(error, cli.correlationId);
  if (cli.format === "text") {
    const explanation = printable(`${envelope.error} ${envelope.diagnostics.suggestion}`);
    cli.terminal.stderr.write(`${cli.style("red", "error:", "stderr")} ${explanation}\n`);
  }
  await cli.print(envelope, () => "");
  if (cli.verbose && error instanceof Error && error.stack) cli.note(error.stack);
  return exitCode;
}

function unexpected(cause: unknown): Failure {
  return new Failure({
    kind: "policy",
    code: "UNEXPECTED_ERROR",
    message: `guildbrief met an unexpected error: ${messageOf(cause)}.`,
    suggestion: "Run it again with --verbose, and report what it prints.",
    cause,
  });
}

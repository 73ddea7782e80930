import { type DestinationStream, type LevelWithSilent, type Logger, pino } from "pino";
import { Failure, messageOf } from "../base/failure.ts";
import { createScrubber } from "./scrub.ts";

export type LogDestination = DestinationStream;

const MAX_CAUSES = 3;

export function createLogger(options: {
  level: LevelWithSilent;
  destination: LogDestination;
  secrets?: readonly (string | undefined)[];
}): Logger {
  return pino(
    {
      level: options.level,
      serializers: { err: (error: unknown) => describe(error, MAX_CAUSES) },
      // The last line of defence: no caller can log a secret, wherever in a record it hides.
      hooks: { streamWrite: createScrubber(options.secrets) },
    },
    options.destination,
  );
}

/** Keeps named fields only, because client libraries hang whole requests on their errors, chat text included. */
function describe(error: unknown, causesLeft: number): object {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    type: error.name,
    message: messageOf(error),
    code: "code" in error ? error.code : undefined,
    status: "status" in error ? error.status : undefined,
    ...(error instanceof Failure ? { suggestion: error.suggestion } : { stack: error.stack }),
    cause: error.cause && causesLeft > 0 ? describe(error.cause, causesLeft - 1) : undefined,
  };
}

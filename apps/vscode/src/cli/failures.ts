import { Failure, type FailureKind } from "../../../../libs/base/failure.ts";
import type { Exit } from "./process.ts";
import { failureResponse, parseJson } from "./responses.ts";

const OLDEST_VERSION = "0.1.0";

interface Meaning {
  kind: FailureKind;
  message: string;
  suggestion: string;
}

/** What to say when the CLI doesn't. */
const EXIT_CODES = new Map<number | null, Meaning>([
  [
    1,
    {
      kind: "policy",
      message: "guildbrief stopped at a limit or a fault.",
      suggestion: "The log says which.",
    },
  ],
  [
    2,
    {
      kind: "transport",
      message: "A service can't be reached.",
      suggestion: "Check the network, and try again.",
    },
  ],
  [
    3,
    {
      kind: "provider",
      message: "The model didn't answer.",
      suggestion: "Check the API key, or try another model.",
    },
  ],
  [
    4,
    {
      kind: "format",
      message: "The answer isn't in the format asked for.",
      suggestion: "Try again, or choose a stronger model.",
    },
  ],
  [
    5,
    {
      kind: "input",
      message: "guildbrief refused its input.",
      suggestion: "Check the file, the variables and the settings.",
    },
  ],
]);

const UNKNOWN_EXIT: Meaning = {
  kind: "policy",
  message: "guildbrief ended without a result that this extension can read.",
  suggestion: "See the log, and check that both are up to date.",
};

/** Where the CLI's own advice names a flag, which an editor has no place for. */
const EDITOR_SUGGESTIONS = new Map([
  [
    "NO_MODEL",
    "Put ANTHROPIC_API_KEY or OPENAI_API_KEY in the editor's environment, or in a trusted workspace's .env file.",
  ],
  ["BUDGET_EXCEEDED", "Raise guildbrief.maxCostUsd, select less text, or choose a cheaper model."],
  ["MISSING_REQUIRED_VARIABLE", "Run it again, and fill in every required variable."],
  ["EMPTY_INPUT", "Write or select some text first."],
]);

export function failureOf({ code, stdout }: Exit): Failure {
  const meaning = EXIT_CODES.get(code) ?? UNKNOWN_EXIT;
  const response = parseJson(failureResponse, stdout);
  if (!response) return new Failure({ ...meaning, code: "CLI_FAILED" });

  const { error_code, suggestion = meaning.suggestion } = response.diagnostics;
  return new Failure({
    kind: meaning.kind,
    code: error_code,
    message: response.error,
    suggestion: EDITOR_SUGGESTIONS.get(error_code) ?? suggestion,
  });
}

export function checkVersion(path: string, version: string | undefined): void {
  if (version && version.localeCompare(OLDEST_VERSION, "en", { numeric: true }) >= 0) return;
  throw new Failure({
    kind: "input",
    code: "CLI_TOO_OLD",
    message: version
      ? `${path} is guildbrief ${version}, which is too old for this extension.`
      : `${path} doesn't answer as guildbrief does.`,
    suggestion: `Install guildbrief ${OLDEST_VERSION} or later, or set guildbrief.cliPath to one.`,
  });
}

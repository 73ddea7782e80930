import { Failure } from "../base/failure.ts";
import { closest, type TextProblem } from "../base/text/index.ts";
import { clip, formatNumber } from "../base/wording.ts";
import { LIMITS } from "./limits.ts";

export interface Problem {
  /** An error disables a route, a file or the whole commit. With a warning, everything still runs. */
  severity: "error" | "warning";
  file: string;
  /** 1 for a problem with the file as a whole. */
  line: number;
  message: string;
  suggestion: string;
}

export const isError = ({ severity }: Problem) => severity === "error";

/** Why a commit is refused as a whole. */
export interface Refusal {
  ok: false;
  reason: "too-large" | "unknown-schema" | "no-valid-route" | "bad-parent";
  problems: Problem[];
}

/** A refusal as an error, for callers that can do nothing without the repository. */
export function refusalFailure({ problems }: Refusal): Failure {
  const first = problems.find(isError);
  return new Failure({
    kind: "policy",
    code: "INVALID_PROMPT_REPOSITORY",
    message: `The prompt repository can't be used (${first?.file}:${first?.line}). ${first?.message}`,
    suggestion: `${first?.suggestion} "guildbrief validate" lists every problem.`,
    details: { problems },
  });
}

/** Tells a parent's file from the child's of the same name. */
export const inParent = (problem: Problem): Problem => ({ ...problem, file: `extends:${problem.file}` });

/** Collects the problems of one file. */
export class Report {
  readonly file: string;
  readonly problems: Problem[] = [];
  firstError: Problem | undefined;

  constructor(file: string) {
    this.file = file;
  }

  /** Returns undefined, so that a parser can reject its input with `return report.error(…)`. */
  error(problem: TextProblem): undefined {
    const error: Problem = { severity: "error", file: this.file, ...problem };
    if (!this.isFull || !this.firstError) this.problems.push(error);
    this.firstError ??= error;
  }

  warn(problem: TextProblem): void {
    if (!this.isFull) this.problems.push({ severity: "warning", file: this.file, ...problem });
  }

  get isFull(): boolean {
    return this.problems.length >= LIMITS.problemsPerFile;
  }
}

/** Orders problems for reading: errors first, then by file and line. */
export function listProblems(problems: Problem[]): Problem[] {
  const sorted = problems.toSorted(
    (a, b) => compareText(a.severity, b.severity) || compareText(a.file, b.file) || a.line - b.line,
  );
  const firstLeftOut = sorted[LIMITS.problems];
  if (!firstLeftOut) return sorted;
  const message = `The list stops here, after ${formatNumber(LIMITS.problems)} problems.`;
  const suggestion = "Fix those above to see the rest.";
  return [...sorted.slice(0, LIMITS.problems), { ...firstLeftOut, message, suggestion }];
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** "Did you mean …?" when one of `choices` is near `word`, and otherwise the choices. */
export function suggest(word: string, choices: readonly string[], show = (choice: string) => choice): string {
  const near = closest(word, choices);
  return near ? `Did you mean ${show(near)}?` : `Use one of ${choices.map(show).join(", ")}.`;
}

/** Text from a repository, made short enough for a message and on one line. */
export function quote(text: string): string {
  return `"${clip(text, 120)
    .replaceAll(/\p{Cc}/gu, " ")
    .toWellFormed()}"`;
}

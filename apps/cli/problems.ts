import type { Problem } from "../../libs/prompts/index.ts";
import { type Cli, printable } from "./cli.ts";

/** A problem as `file:line: severity: message`, which terminals and editors turn into a link. */
export function formatProblem({ severity, file, line, message, suggestion }: Problem, cli: Cli): string {
  const label = cli.style(severity === "error" ? "red" : "yellow", `${severity}:`);
  return `${oneLine(file)}:${line}: ${label} ${oneLine(message)}\n  ${cli.style("dim", oneLine(suggestion))}`;
}

export function describeProblem({ file, line, message, suggestion }: Problem): string {
  return oneLine(`${file}:${line}: ${message} ${suggestion}`);
}

/** A workflow command that has GitHub Actions show a problem. `path` is its file in the checkout, if it is there. */
export function formatAnnotation(problem: Problem, path: string | undefined): string {
  const place = path === undefined ? "" : ` file=${escapeProperty(path)},line=${problem.line}`;
  return `::${problem.severity}${place}::${escapeData(describeProblem(problem))}`;
}

export function oneLine(text: string): string {
  return printable(text).replaceAll("\n", " ");
}

function escapeData(text: string): string {
  return text.replaceAll(/[%\p{Cc}]/gu, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return escapeData(text).replaceAll(/[:,]/g, encodeURIComponent);
}

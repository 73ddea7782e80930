import { clip, count, describeCost } from "../../../libs/base/wording.ts";
import type { AssertionResult, EvalReport, TestResult } from "../../../libs/summary/evals/index.ts";
import type { Cli } from "../cli.ts";
import { oneLine } from "../problems.ts";
import { table } from "../table.ts";

interface Comparison {
  ref: string;
  report: EvalReport;
}

const COLUMN = 48;

function tally({ tests }: EvalReport) {
  const of = (...wanted: string[]) => tests.filter(({ status }) => wanted.includes(status)).length;
  const assertions = tests.flatMap((test) => test.assertions);
  return {
    passed: of("passed"),
    failed: of("failed", "interrupted"),
    skipped: of("skipped"),
    skipped_assertions: assertions.filter(({ status }) => status === "skipped").length,
  };
}

export function reportFields(report: EvalReport) {
  return { ...tally(report), cost_usd: report.cost, tests: report.tests };
}

function conclusion(report: EvalReport): string {
  const { passed, failed, skipped, skipped_assertions: unchecked } = tally(report);
  const counts = [
    `${passed} passed, ${failed} failed, ${skipped} skipped.`,
    unchecked > 0 && `${count(unchecked, "assertion was", "assertions were")} skipped.`,
    report.cost !== 0 && `Cost: ${describeCost(report.cost)}.`,
    passed + failed === 0 &&
      (skipped > 0
        ? "Nothing ran: set up a model, or add a route assertion."
        : "Nothing ran: there are no tests in evals/*.yaml."),
  ];
  return counts.filter(Boolean).join(" ");
}

const nameOf = ({ type, value }: AssertionResult) => `${type} ${clip(JSON.stringify(value), 80)}`;
const statusOf = ({ status, runs, passes }: TestResult) =>
  runs > 1 ? `${status} (${passes}/${runs})` : status;

function describeAssertion(assertion: AssertionResult): string {
  const why = assertion.reason ?? assertion.detail;
  return `${assertion.status}: ${nameOf(assertion)}${why ? ` (${why})` : ""}`;
}

const unpassed = ({ assertions }: TestResult) => assertions.filter(({ status }) => status !== "passed");

export function describeReport(report: EvalReport, against: Comparison | undefined, cli: Cli): string {
  const lines = report.tests.flatMap((test, index) => {
    const colour = test.status === "passed" ? "green" : test.status === "skipped" ? "yellow" : "red";
    const heading = `${cli.style(colour, statusOf(test))} ${oneLine(`${test.description} (${test.file}:${test.line})`)}`;
    const before = against?.report.tests[index];
    const details = unpassed(test).map((assertion) => `  ${oneLine(describeAssertion(assertion))}`);
    if (against && before) return [heading, ...details, sideBySide(before, test, against.ref, cli), ""];
    const output = test.status === "failed" || cli.verbose ? (test.output?.split("\n") ?? []) : [];
    return [heading, ...details, ...output.map((line) => cli.style("dim", `  | ${oneLine(line)}`))];
  });
  const earlier = against ? [`At ${oneLine(against.ref)}: ${conclusion(against.report)}`] : [];
  return [...lines, ...earlier, conclusion(report)].join("\n");
}

function sideBySide(before: TestResult, after: TestResult, ref: string, cli: Cli): string {
  const checks = after.assertions.map((assertion, index) => [
    clip(nameOf(assertion), COLUMN),
    before.assertions[index]?.status ?? "",
    assertion.status,
  ]);
  const [left, right] = [wrap(before.output), wrap(after.output)];
  const summaries = Array.from({ length: Math.max(left.length, right.length) }, (_, row) => [
    left[row] ?? "",
    right[row] ?? "",
  ]);
  const verdicts = table(cli, ["", ref, "current"], [["test", statusOf(before), statusOf(after)], ...checks]);
  return summaries.length > 0 ? `${verdicts}\n\n${table(cli, [ref, "current"], summaries)}` : verdicts;
}

/** Jump links are left out, since each would fill two lines. */
function wrap(markdown = ""): string[] {
  const text = markdown.replaceAll(/\]\(<?https:\/\/discord\.com\/[^)]*\)/g, "]");
  return text.match(new RegExp(`\\S.{0,${COLUMN - 1}}(?=\\s|$)|\\S{${COLUMN}}`, "gmu")) ?? [];
}

/** Markdown for a GitHub Actions job summary. */
export function jobSummary(report: EvalReport, against: Comparison | undefined): string {
  const cell = (text: string) => oneLine(text).replaceAll(/[\\`*_[\]<>|&~$@#]/g, "\\$&");
  const row = (...cells: string[]) => `| ${cells.join(" | ")} |`;
  const heading = ["Test", ...(against ? [cell(against.ref)] : []), "Result", "Details"];
  const rows = report.tests.map((test, index) => {
    const before = against?.report.tests[index];
    const details = unpassed(test).map((assertion) => cell(describeAssertion(assertion)));
    return row(
      cell(test.description),
      ...(before ? [statusOf(before)] : []),
      statusOf(test),
      details.join("<br>"),
    );
  });
  const lines = [row(...heading), row(...heading.map(() => "---")), ...rows];
  return ["## Evals", "", cell(conclusion(report)), "", ...lines, "", ""].join("\n");
}

import { count } from "../../base/wording.ts";
import { escapeText } from "../../discord/index.ts";
import type { Verdict } from "../../hosting/index.ts";
import { commitCode, describeProblem, quoted } from "./phrases.ts";

const SHOWN_FAILURES = 8;

export function describeVerdict(verdict: Verdict): string[] {
  const { outcome, tests, problems, postponed } = verdict;
  const commit = `Commit ${commitCode(verdict.commit)}`;
  if (outcome === "pending") {
    const why = postponed && `The verdict is postponed, and I'll try again. ${escapeText(postponed.message)}`;
    return [
      `${commit} is held until its evals have run. ${why ?? "`/prompt config view` will show the verdict."}`,
    ];
  }
  if (outcome === "untested") {
    const why = tests.length > 0 ? "none of its evals can run without a model" : "it has no evals";
    return [
      `${commit} was let through, but nothing was tested: ${why}. \`guildbrief init\` writes an example.`,
    ];
  }
  if (outcome === "passed") {
    const skipped = tests
      .flatMap(({ assertions }) => assertions)
      .filter(({ status }) => status === "skipped");
    const rest = skipped.length > 0 ? `, with ${count(skipped.length, "assertion")} skipped` : "";
    return [`${commit} passed its evals${rest}.`];
  }

  const failures = [
    ...problems.map((problem) => describeProblem({ ...problem, severity: "error" })),
    ...tests.flatMap(describeFailures),
  ];
  const more = failures.length - SHOWN_FAILURES;
  return [
    `${commit} failed its evals, so it is held back. Push a fix; \`guildbrief eval\` runs the same tests.`,
    ...failures.slice(0, SHOWN_FAILURES),
    ...(more > 0 ? [`- and ${more} more`] : []),
  ];
}

function describeFailures({ file, description, status, assertions }: Verdict["tests"][number]): string[] {
  const failed = assertions.filter(
    (each) => status === "failed" && ["failed", "error"].includes(each.status),
  );
  return failed.map(({ type, value, line, detail }) => {
    const found = detail ? `: ${escapeText(detail)}` : "";
    return `- ${quoted(description)}, in ${escapeText(file)}, line ${line}: \`${type}\` ${quoted(value)} failed${found}`;
  });
}

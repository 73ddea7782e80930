import { count, describeCost } from "../../base/wording.ts";
import { foldPath, type Resolution } from "../../prompts/index.ts";
import { nodesOf, replacePhrases, wordsOf } from "../markdown/tree.ts";
import { toMarkdown } from "../markdown/write.ts";
import type { Summary } from "../types.ts";
import { matchesInTime, REGEX_TIMEOUT_MS } from "./regex.ts";
import type { Assertion, Check } from "./suite/types.ts";

/** An `error` is a check that gave no answer. It fails its test, with `not-` or without. */
type Status = "passed" | "failed" | "error" | "skipped";

export interface AssertionResult {
  /** As it was written, with any `not-`. */
  type: string;
  value: Check["value"];
  line: number;
  status: Status;
  /** What was found. It never quotes the summary. */
  detail?: string;
  /** A judge's own words, which may. */
  reason?: string;
}

export type Finding = Pick<AssertionResult, "detail" | "reason"> & { holds: boolean | "error" | "skipped" };

export interface Output {
  summary: Summary;
  /** What it would cost with no cache, in US dollars. */
  price: number | null;
  judge: (rubric: string, text: string) => Promise<Finding>;
}

/** Scripts that put no space between words. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}]/u;

export function resultOf({ type, value, line, isNegated }: Assertion, { holds, ...found }: Finding) {
  const status = typeof holds === "string" ? holds : holds === isNegated ? "failed" : "passed";
  return { type: isNegated ? `not-${type}` : type, value, line, status, ...found } satisfies AssertionResult;
}

export function checkRoute(path: string, { system, user }: Resolution): Finding {
  const chosen = [system.path ?? "built-in", ...(user.path ? [user.path] : [])];
  const holds = chosen.some((each) => foldPath(each) === foldPath(path.replace(/^\.\//, "")));
  return { holds, detail: `the route led to ${chosen.join(" and ")}` };
}

export async function checkOutput(check: Check, { summary, price, judge }: Output): Promise<Finding> {
  const { markdown, plain } = textsOf(summary);
  const texts = [markdown, plain];
  const has = (wanted: string) => texts.some((text) => text.includes(wanted));
  switch (check.type) {
    case "route":
      throw new Error("A route is checked before anything is summarized");
    case "contains":
      return { holds: has(check.value) };
    case "icontains":
      return { holds: texts.some((text) => text.toLowerCase().includes(check.value.toLowerCase())) };
    case "starts-with":
      return { holds: texts.some((text) => text.startsWith(check.value)) };
    case "contains-any":
      return { holds: check.value.some(has) };
    case "contains-all": {
      const missing = check.value.filter((wanted) => !has(wanted));
      return missing.length > 0
        ? { holds: false, detail: `it lacks ${missing.join(", ")}` }
        : { holds: true };
    }
    case "regex": {
      const holds = await matchesInTime(check.value, texts);
      const detail = `the pattern took longer than ${REGEX_TIMEOUT_MS} ms`;
      return holds === undefined ? { holds: "error", detail } : { holds };
    }
    case "max-words": {
      const words = countWords(plain);
      return { holds: words <= check.value, detail: `it has ${count(words, "word")}` };
    }
    case "cost":
      if (price === null) return { holds: "skipped", detail: "the model's price is unknown" };
      return { holds: price <= check.value, detail: `it costs ${describeCost(price)}` };
    case "cited": {
      const { supported, total } = summary.points;
      const detail = `a supported citation is on ${supported} of ${count(total, "point")}`;
      return { holds: (total && supported / total) >= check.value, detail };
    }
    case "llm-rubric":
      return judge(check.value, markdown);
  }
}

/** The summary with its marks and without. Neither has citations, whose times and ids would match any number. */
function textsOf(summary: Summary) {
  const tree = structuredClone(summary.tree);
  replacePhrases(tree, ({ type }) => (type === "citation" || type === "flag" ? [] : undefined));
  const lines = nodesOf(tree).filter(({ type }) =>
    ["paragraph", "heading", "tableRow", "code"].includes(type),
  );
  const tidy = (text: string) => text.replaceAll(/(?<=\S) +(?=[.,;:!?]?$)/gm, "").trim();
  return { markdown: tidy(toMarkdown(tree)), plain: tidy(lines.map(wordsOf).join("\n")) };
}

function countWords(text: string): number {
  const split = (run: string) =>
    UNSPACED.test(run)
      ? Array.from(
          new Intl.Segmenter(undefined, { granularity: "word" }).segment(run),
          ({ segment }) => segment,
        )
      : run;
  const words = text.split(/\s+/).flatMap(split);
  return words.filter((word) => /[\p{L}\p{N}]/u.test(word)).length;
}

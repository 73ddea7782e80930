import { lineCounter } from "./lines.ts";
import { isRecord, parseYaml, type TextProblem, type YamlDocument, type YamlOptions } from "./yaml.ts";

const OPENING = /^\s*---[ \t]*\n/;
const CLOSING = /^(?:---|\.\.\.)[ \t]*(?:\n|$)/m;
const ENTRY = /^([\w.-]+):(?:[ \t]+|$)/;
/** Each repair parses the block again. */
const MAX_REPAIRS = 5;

export interface FrontMatter extends Pick<YamlDocument, "lineOf" | "textOf"> {
  data: Record<string, unknown>;
  /** What follows the front matter. Broken front matter is never part of it. */
  body: string;
  /** The line of the file on which the body starts. */
  bodyLine: number;
  /** All are warnings: whatever could be read is in `data`. */
  problems: TextProblem[];
}

type Options = Omit<YamlOptions, "firstLine">;

const noData = () => ({ data: {}, lineOf: () => 1, textOf: () => undefined });

/** Splits decoded text into its YAML front matter, if it has any, and its body. It never throws. */
export function readFrontMatter(text: string, options: Options = {}): FrontMatter {
  const block = findBlock(text);
  if (!block) return { ...noData(), body: text, bodyLine: 1, problems: [] };

  const lineAt = lineCounter(text);
  const firstLine = lineAt(block.start);
  const read = readBlock(text.slice(block.start, block.end), firstLine, options);
  if (!block.isClosed) {
    const message = "The front matter is never closed.";
    read.problems.unshift({ line: firstLine - 1, message, suggestion: "End it with a line of ---." });
  }
  return { ...read, body: text.slice(block.bodyStart), bodyLine: lineAt(block.bodyStart) };
}

function findBlock(text: string) {
  const start = OPENING.exec(text)?.[0].length;
  if (start === undefined) return undefined;
  const rest = text.slice(start);
  const closing = CLOSING.exec(rest);
  if (closing) {
    const end = start + closing.index;
    return { start, end, bodyStart: end + closing[0].length, isClosed: true };
  }
  // With no closing line, --- is a Markdown rule, unless keys follow it.
  if (!ENTRY.test(rest.split("\n", 1).join())) return undefined;
  const prose = /\n(?![\w.-]+:\s|[ \t]+\S|- )/.exec(rest);
  const end = prose ? start + prose.index + 1 : text.length;
  return { start, end, bodyStart: end, isClosed: false };
}

function readBlock(
  yaml: string,
  firstLine: number,
  options: Options,
): Omit<FrontMatter, "body" | "bodyLine"> {
  const problems: TextProblem[] = [];
  const lines = yaml.split("\n");
  for (let repairs = 0; ; repairs++) {
    const parsed = parseYaml(lines.join("\n"), { ...options, firstLine });
    if (parsed.ok) {
      const { value, lineOf, textOf, warnings } = parsed;
      if (isRecord(value)) return { data: value, lineOf, textOf, problems: [...problems, ...warnings] };
      if (value) problems.push(notAMap(firstLine));
      return { ...noData(), problems };
    }
    const mayRepair = parsed.reason === "syntax" && repairs < MAX_REPAIRS;
    const quoted = mayRepair ? quoteEntry(lines, parsed.problem.line - firstLine) : undefined;
    if (!quoted) {
      const message = `The front matter is ignored. ${parsed.problem.message}`;
      return { ...noData(), problems: [{ ...parsed.problem, message }] };
    }
    problems.push({
      line: firstLine + quoted.index,
      message: `The value of "${quoted.key}" isn't valid YAML, so it is read as plain text.`,
      suggestion: "Put it in quotes, or correct it.",
    });
  }
}

/** Mends the usual slip, as in `description: Examples: one`, by quoting the broken value at or above a line. */
function quoteEntry(lines: string[], errorIndex: number): { key: string; index: number } | undefined {
  // An unclosed bracket or quote is only noticed on the line after it.
  for (const index of [errorIndex, errorIndex - 1]) {
    const line = lines[index] ?? "";
    const [start, key] = ENTRY.exec(line) ?? [];
    if (!start || !key || parseYaml(line).ok) continue;
    lines[index] = `${key}: ${JSON.stringify(line.slice(start.length).trim())}`;
    return { key, index };
  }
  return undefined;
}

function notAMap(line: number): TextProblem {
  return {
    line,
    message: "The front matter is ignored, because it isn't a list of keys and values.",
    suggestion: 'Write it as "key: value" lines, or remove the opening --- if this is text.',
  };
}

import type { Document, Node } from "yaml";
import { messageOf } from "../failure.ts";
import { loadYaml } from "./lazy.ts";

const MAX_LENGTH = 1024 * 1024;
const MAX_TOKENS = 50_000;
const MAX_DEPTH = 32;
const MAX_ALIASES = 100;

export interface TextProblem {
  line: number;
  message: string;
  suggestion: string;
}

export type YamlPath = readonly (string | number)[];

export interface YamlDocument {
  value: unknown;
  /** The line of the key or item at `path`, or of the nearest one around it. */
  lineOf: (...path: YamlPath) => number;
  /** A scalar as it was typed: `1.10`, where the value is 1.1. */
  textOf: (...path: YamlPath) => string | undefined;
  warnings: TextProblem[];
}

export interface YamlOptions {
  /** The line of the file on which this text starts. */
  firstLine?: number;
  /** Reads every scalar as a string, for files in which `007` or `no` is a name. */
  scalarsAsText?: boolean;
  /** Parsing costs by the token (a key, a value, a mark or a gap), not by the character. */
  maxTokens?: number;
}

type Refusal = { ok: false; reason: "syntax" | "too-large"; problem: TextProblem };
type Parsed = ({ ok: true } & YamlDocument) | Refusal;

/** Parses a stranger's YAML in bounded time and memory. It never throws. */
export function parseYaml(text: string, options: YamlOptions = {}): Parsed {
  const { firstLine = 1, scalarsAsText = false, maxTokens = MAX_TOKENS } = options;
  if (text.length > MAX_LENGTH) return tooLarge(firstLine, "is longer than 1 MB");
  if (hasMoreTokens(text, maxTokens)) return tooLarge(firstLine, "has too many keys and items");
  // The library makes an Error of every faulty token, and their stack traces would cost more than the parse.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return parse(text, firstLine, scalarsAsText);
  } catch (cause) {
    // The library throws the first at its limit on aliases, and the second when it runs out of stack.
    if (cause instanceof ReferenceError) return tooLarge(firstLine, "expands too far through its aliases");
    if (cause instanceof RangeError) return tooLarge(firstLine, "is nested too deeply");
    return syntaxError(firstLine, messageOf(cause));
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function parse(text: string, firstLine: number, scalarsAsText: boolean): Parsed {
  const { LineCounter, parseDocument } = loadYaml();
  const lineCounter = new LineCounter();
  const lineAt = (offset: number) => firstLine + Math.max(lineCounter.linePos(offset).line - 1, 0);
  const document = parseDocument(text, {
    lineCounter,
    schema: scalarsAsText ? "failsafe" : "core",
    // The library's own check of keys takes quadratic time; `inspect` does it instead.
    uniqueKeys: false,
    prettyErrors: false,
    resolveKnownTags: false,
    logLevel: "error",
  });
  const [error] = document.errors;
  if (error) return syntaxError(lineAt(error.pos[0]), error.message);

  const { refusal, warnings } = inspect(document, (node) => lineAt(node.range?.[0] ?? 0));
  if (refusal) return refusal;
  return {
    ok: true,
    value: document.toJS({ maxAliasCount: MAX_ALIASES }),
    lineOf: (...path) => lineAt(locate(document, path).offset),
    textOf: (...path) => locate(document, path).text,
    warnings,
  };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function hasMoreTokens(text: string, limit: number): boolean {
  if (text.length < limit) return false;
  const tokens = new (loadYaml().Lexer)().lex(text);
  for (let count = 0; count <= limit; count++) if (tokens.next().done) return false;
  return true;
}

function inspect(document: Document, lineOf: (node: Node) => number) {
  const { visit, isAlias, isMap, isNode, isScalar } = loadYaml();
  const warnings: TextProblem[] = [];
  const anchors = new Map<string, Node>();
  let aliases = 0;

  function check(node: Node, ancestors: readonly unknown[]): Refusal | undefined {
    // A level of a map is two ancestors: the map and the pair.
    if (ancestors.length > 2 * MAX_DEPTH) return tooLarge(lineOf(node), "is nested too deeply");
    if (node.anchor) anchors.set(node.anchor, node);
    if (!isAlias(node)) return undefined;
    const target = anchors.get(node.source);
    if (!target) return syntaxError(lineOf(node), "a value that starts with * names no anchor");
    if (ancestors.includes(target)) return tooLarge(lineOf(node), "has an alias that contains itself");
    return ++aliases > MAX_ALIASES ? tooLarge(lineOf(node), `has over ${MAX_ALIASES} aliases`) : undefined;
  }

  let refusal: Refusal | undefined;
  visit(document, (_key, node, ancestors) => {
    if (!isNode(node)) return undefined;
    // A Discord id has more digits than a number can hold.
    if (isScalar(node) && Number.isInteger(node.value) && !Number.isSafeInteger(node.value))
      node.value = node.source;
    const seen = new Set<unknown>();
    for (const { key } of isMap(node) ? node.items : []) {
      if (!isScalar(key)) continue;
      if (seen.has(key.value)) warnings.push(repeatedKey(lineOf(key)));
      seen.add(key.value);
    }
    refusal = check(node, ancestors);
    return refusal ? visit.BREAK : undefined;
  });
  return { refusal, warnings };
}

function locate(document: Document, path: YamlPath): { offset: number; text?: string } {
  const { isMap, isNode, isScalar, isSeq } = loadYaml();
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.findLast(({ key }) => isScalar(key) && String(key.value) === String(step))
      : undefined;
    const start = pair?.key ?? (isSeq(node) ? node.items[Number(step)] : undefined);
    if (!isNode(start)) return { offset };
    offset = start.range?.[0] ?? offset;
    node = pair ? pair.value : start;
  }
  return { offset, text: isScalar(node) ? node.source : undefined };
}

function repeatedKey(line: number): TextProblem {
  return { line, message: "This key is repeated, and only its last value counts.", suggestion: "Keep one." };
}

function syntaxError(line: number, cause: string): Refusal {
  const message = `The YAML can't be read: ${cause.slice(0, 200).replace(/\.$/, "")}.`;
  const suggestion = 'Check the indentation, and quote a value that holds ": " or starts with {, * or #.';
  return { ok: false, reason: "syntax", problem: { line, message, suggestion } };
}

function tooLarge(line: number, fault: string): Refusal {
  const problem = { line, message: `The YAML ${fault}.`, suggestion: "Make it shorter and simpler." };
  return { ok: false, reason: "too-large", problem };
}

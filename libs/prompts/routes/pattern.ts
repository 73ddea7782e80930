import { type Dimension, DIMENSION_BY_NAME, DIMENSIONS } from "../context.ts";
import { foldPieces, splitExtension } from "../fold.ts";
import { LIMITS } from "../limits.ts";
import { quote, suggest } from "../problem.ts";
import type { Values } from "./values.ts";

/** Folded literal pieces, with a variable between each two. */
export interface Segment {
  pieces: string[];
  variables: Dimension[];
}

/** A path with variables, such as `channels/{channel}/system.md`: whole, and by folder and file name. */
export interface Pattern extends Segment {
  text: string;
  segments: Segment[];
  /** The pattern's own extension, then the one that the schema tries if that file is missing or invalid. */
  extensions: string[];
}

export interface Fault {
  message: string;
  suggestion: string;
}

export const VARIABLE = /\{\{[^{}/]*\}\}|\{[^{}/]*\}/g;

const INSTEAD_OF: Record<string, string> = {
  "*": "Use a variable such as {channel}.",
  ":": 'Write only the path of a file. If PATH is meant to be YAML, it needs the line "routes:".',
};

export function tidyPath(path: string): string {
  const segments = path.trim().split(/[/\\]/);
  return segments.filter((segment) => segment !== "" && segment !== ".").join("/");
}

export function parsePattern(written: string, twins: Record<string, string> = {}): Pattern | Fault {
  const text = tidyPath(written);
  const fault = findFault(text);
  if (fault) return fault;

  const { stem, extension } = splitExtension(text);
  const segments = stem.split("/").map((segment) => ({
    pieces: foldPieces(segment.split(VARIABLE)),
    variables: variableNames(segment).flatMap((name) => DIMENSION_BY_NAME.get(name) ?? []),
  }));
  const twin = twins[extension];
  return {
    text,
    segments,
    // No folded piece holds a brace.
    pieces: segments
      .map(({ pieces }) => pieces.join("{}"))
      .join("/")
      .split("{}"),
    variables: segments.flatMap(({ variables }) => variables),
    extensions: twin ? [extension, twin] : [extension],
  };
}

/** The folded paths that a pattern stands for in a context, in the order they are tried. */
export function expandPattern({ pieces, variables, extensions }: Pattern, values: Values): string[] {
  const paths: string[] = [];
  const chosen: string[] = [];
  function extend(start: string, index: number): void {
    const stem = start + pieces[index];
    const variable = variables[index];
    if (!variable) {
      for (const extension of extensions) paths.push(stem + extension);
      return;
    }
    // A variable that is used twice has one value in both places.
    const firstUse = variables.indexOf(variable);
    for (const value of firstUse < index ? chosen.slice(firstUse, firstUse + 1) : values(variable)) {
      chosen[index] = value;
      extend(stem + value, index + 1);
    }
  }
  extend("", 0);
  return paths;
}

function variableNames(text: string): string[] {
  return (text.match(VARIABLE) ?? []).map((variable) => variable.replaceAll(/[{}]/g, "").trim());
}

function findFault(text: string): Fault | undefined {
  const fault = (what: string, suggestion: string) => ({ message: `${quote(text)} ${what}.`, suggestion });
  if (!text) return { message: "The route is empty.", suggestion: "Give the path of a prompt file." };
  if (text.length > LIMITS.routeLength)
    return fault(`is longer than ${LIMITS.routeLength} characters`, "Use shorter names.");
  const segments = text.split("/");
  if (segments.length > LIMITS.routeSegments)
    return fault(`has more than ${LIMITS.routeSegments} segments`, "Use fewer folders.");
  if (segments.some((segment) => segment.trim() === ".."))
    return fault("leaves its folder with ..", "Give the path from the root of the repository.");

  const forbidden = /[<>:"|?*]/.exec(text)?.[0];
  if (forbidden)
    return fault(
      `holds ${forbidden}, which a route may not`,
      INSTEAD_OF[forbidden] ?? "Write only the path of a file.",
    );
  if (/[{}]/.test(text.replaceAll(VARIABLE, "")))
    return fault("has unbalanced braces", "Write a variable as {channel}.");

  const names = variableNames(text);
  const unknown = names.find((name) => !DIMENSION_BY_NAME.has(name));
  if (unknown !== undefined)
    return fault(
      `uses the unknown variable ${quote(unknown)}`,
      suggestDimension(unknown, (name) => `{${name}}`),
    );
  if (names.length > LIMITS.routeVariables)
    return fault(`has more than ${LIMITS.routeVariables} variables`, "Use each variable once.");
  return undefined;
}

export function suggestDimension(word: string, show?: (name: string) => string): string {
  if (word === "conversation") return `Use ${show?.("category") ?? "category"}, which also stands for that.`;
  const names = word.includes("_") ? [...DIMENSION_BY_NAME.keys()] : DIMENSIONS.map(({ name }) => name);
  return suggest(word, names, show);
}

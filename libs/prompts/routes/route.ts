import type { YamlDocument } from "../../base/text/index.ts";
import type { Dimension } from "../context.ts";
import type { Report } from "../problem.ts";
import type { PromptFile, PromptFiles } from "../prompt/prompt-files.ts";
import { expandPattern, type Pattern } from "./pattern.ts";
import type { Values } from "./values.ts";
import { fillGaps } from "./wildcard.ts";

export const SLOTS = ["system", "user"] as const;
export type Slot = (typeof SLOTS)[number];

export interface Condition {
  dimension: Dimension;
  /** Folded names, each cut at its wildcards. */
  anyOf: string[][];
}

/** Every spelling of PATH becomes a list of these, in the order they are tried. */
export interface Route {
  slot: Slot;
  pattern: Pattern;
  /** The routes made from one entry of PATH share this object. A conventional route has none. */
  origin?: { line: number };
  /** It is in the parent's PATH. */
  inherited?: boolean;
  /** It stands for a named route with `default` in place of some variables. */
  isVariant?: boolean;
  /** All must hold. */
  when: Condition[];
  /** If there are any and all hold, the route is passed over. */
  unless: Condition[];
}

export interface ReadOptions {
  report: Report;
  twins: Record<string, string>;
}

/** Reads a YAML PATH whose `routes` has the shape that the reader is registered for. */
export type YamlRoutesReader = (
  yaml: YamlDocument & { value: Record<string, unknown> },
  options: ReadOptions,
) => Route[];

export function holds({ dimension, anyOf }: Condition, values: Values): boolean {
  return values(dimension).some((value) =>
    anyOf.some((pieces) => (pieces.length === 1 ? pieces[0] === value : fillGaps(pieces, value))),
  );
}

export function isExcluded({ unless }: Route, values: Values): boolean {
  return unless.length > 0 && unless.every((condition) => holds(condition, values));
}

export function applies(route: Route, values: Values): boolean {
  return route.when.every((condition) => holds(condition, values)) && !isExcluded(route, values);
}

/** The valid file that a route gives a context, if any. */
export function matchRoute(route: Route, values: Values, files: PromptFiles): PromptFile | undefined {
  if (!applies(route, values)) return undefined;
  for (const path of expandPattern(route.pattern, values)) {
    const file = files.get(path);
    if (file?.prompt) return file;
  }
  return undefined;
}

/** Leaves out routes that no file could match, as most of the conventional ones are in any repository. */
export function usableRoutes(routes: readonly Route[], files: PromptFiles): Route[] {
  const paths = [...files.keys()];
  return routes.filter(({ pattern: { pieces, extensions } }) =>
    extensions.some((extension) => {
      const [start, end] = [pieces[0] ?? "", `${pieces.at(-1)}${extension}`];
      return pieces.length === 1
        ? files.has(end)
        : paths.some((path) => path.startsWith(start) && path.endsWith(end));
    }),
  );
}

export function nameRoute({ origin, pattern, isVariant, inherited }: Route): string {
  if (!origin) return pattern.text;
  return `${isVariant ? "a default of " : ""}line ${origin.line} of ${inherited ? "the parent's " : ""}PATH (${pattern.text})`;
}

export function dimensionsOf({ pattern, when, unless }: Route): Dimension[] {
  return [...pattern.variables, ...[...when, ...unless].map(({ dimension }) => dimension)];
}

import { closest, isRecord, type YamlDocument } from "../../base/text/index.ts";
import { quote, type Report } from "../problem.ts";
import { readMeaning } from "./meaning.ts";
import { parsePattern, VARIABLE } from "./pattern.ts";
import type { ReadOptions, Route, YamlRoutesReader } from "./route.ts";

/** PATH as summarybot-ng writes it: a map of names to patterns, and perhaps a `fallback_chain` of the names. */
export const readNamedRoutes: YamlRoutesReader = (yaml, options) => {
  const named = Object.entries(isRecord(yaml.value.routes) ? yaml.value.routes : {})
    .map(([name, written]) => ({ name, written, line: yaml.lineOf("routes", name) }))
    // An object lists keys that look like numbers first, wherever they were written.
    .sort((a, b) => a.line - b.line);
  const routes = new Map(named.map(({ name, written, line }) => [name, readRoute(written, line, options)]));
  const order = readChain(yaml, yaml.value.fallback_chain, [...routes.keys()], options.report);

  for (const { name, line } of named.filter((route) => !order.has(route.name))) {
    options.report.warn({
      line,
      message: `The route ${quote(name)} can never win, because it isn't in fallback_chain.`,
      suggestion: "Add it there, or remove it.",
    });
  }
  return [...order].flatMap((name) => routes.get(name) ?? []);
};

/** A route, followed by its variants. */
function readRoute(written: unknown, line: number, { report, twins }: ReadOptions): Route[] {
  const pattern =
    typeof written === "string"
      ? parsePattern(written, twins)
      : { message: "The route isn't a path.", suggestion: 'Quote it, as in name: "prompts/{type}.md".' };
  if ("message" in pattern) {
    report.error({ line, ...pattern });
    return [];
  }
  const { slot } = readMeaning(pattern);
  const origin = { line };
  const variants = withDefaults(pattern.text).map((text) => parsePattern(text, twins));
  return [pattern, ...variants].flatMap((variant) =>
    "message" in variant
      ? []
      : { slot, pattern: variant, origin, isVariant: variant !== pattern, when: [], unless: [] },
  );
}

/** `a/{x}/{y}.md` gives `a/{x}/default.md`, then `a/default/default.md`. */
function withDefaults(text: string): string[] {
  return [...text.matchAll(VARIABLE)]
    .reverse()
    .map(({ index }) => text.slice(0, index) + text.slice(index).replaceAll(VARIABLE, "default"));
}

function readChain(yaml: YamlDocument, chain: unknown, names: string[], report: Report): Set<string> {
  const listed: unknown[] = chain ? [chain].flat() : [];
  if (listed.length === 0) return new Set(names);

  const known = new Set(names);
  const order = new Set<string>();
  for (const [index, entry] of listed.entries()) {
    const name = typeof entry === "string" ? entry : "";
    if (known.has(name)) order.add(name);
    else if (!report.isFull) {
      const meant = closest(name, names);
      report.warn({
        line: yaml.lineOf("fallback_chain", index),
        message: `fallback_chain names ${quote(name)}, which isn't a route.`,
        suggestion: meant ? `Did you mean ${quote(meant)}?` : "Add it under routes, or remove it here.",
      });
    }
  }
  return order;
}

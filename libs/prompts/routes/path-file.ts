import { isRecord, parseYaml, type YamlPath } from "../../base/text/index.ts";
import type { Report } from "../problem.ts";
import type { Schema } from "../schemas.ts";
import { readLineRoutes } from "./line-routes.ts";
import type { Route } from "./route.ts";
import { RULE_KEYS } from "./rules.ts";

/** A line route may not hold a colon, so neither can be mistaken for one. */
const ROUTES_KEY = /^(?:\{(?:.*,)? *)?["']?routes["']? *:/;
const BARE_RULE = new RegExp(`^- +(?:\\{ *)?(?:${RULE_KEYS.join("|")}) *:`);
/** The other top-level keys of summarybot-ng, as no named route would be written. */
const TOP_LEVEL_KEY = /^(?:fallback_chain *:|version *: *["']?v\d["']? *$|(?:variables|config) *: *$)/;

/** Reads PATH, in whichever spelling it is written. */
export function readPathFile(text: string, schema: Schema, report: Report): Route[] {
  const options = { report, twins: schema.twins };
  const aligned = alignYaml(text);
  if (aligned === undefined) return readLineRoutes(text, options);

  const yaml = parseYaml(aligned, { scalarsAsText: true });
  if (!yaml.ok) {
    report.error(yaml.problem);
    return [];
  }
  for (const warning of yaml.warnings) report.warn(warning);

  const isBare = !isRecord(yaml.value);
  const value = isRecord(yaml.value) ? yaml.value : { routes: yaml.value };
  const lineOf = (...path: YamlPath) => yaml.lineOf(...(isBare ? path.slice(1) : path));
  const { map, list } = schema.routesReaders;
  const reader = Array.isArray(value.routes) ? list : isRecord(value.routes) && map;
  if (reader) return reader({ ...yaml, value, lineOf }, options);

  const line = lineOf("routes");
  if (value.routes === "")
    report.warn({
      line,
      message: "There is nothing under routes.",
      suggestion: "Indent each route below it.",
    });
  else report.error({ line, ...wrongShape(value.routes) });
  return [];
}

/**
 * PATH with its top-level keys at the margin, or nothing if it isn't YAML. Pasted YAML often keeps the
 * indentation of where it came from, on some lines and not on others.
 */
function alignYaml(text: string): string | undefined {
  const lines = text.split("\n").map((line) => {
    const content = line.trimStart();
    // YAML forbids tabs, but editors insert them.
    return { content, indent: line.slice(0, line.length - content.length).replaceAll("\t", "  ").length };
  });
  const starts = lines.filter(({ content }) => ROUTES_KEY.test(content) || BARE_RULE.test(content));
  if (starts.length === 0) return undefined;

  const margin = starts.reduce((least, { indent }) => Math.min(least, indent), Infinity);
  return lines
    .map(({ content, indent }) =>
      TOP_LEVEL_KEY.test(content) ? content : " ".repeat(Math.max(indent - margin, 0)) + content,
    )
    .join("\n");
}

function wrongShape(routes: unknown) {
  return Array.isArray(routes)
    ? { message: "A list of rules needs schema v2.", suggestion: "Write v2 in the schema-version file." }
    : {
        message: "routes isn't a map or a list at the top of the file.",
        suggestion: 'Start a line with "routes:", and indent each route below it.',
      };
}

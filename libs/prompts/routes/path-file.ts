import { isRecord, parseYaml, type YamlPath } from "../../text/index.ts";
import type { Report } from "../problem.ts";
import type { Schema } from "../schemas.ts";
import { readLineRoutes } from "./line-routes.ts";
import type { Route } from "./route.ts";

/** A line route may not hold a colon, so neither can be mistaken for one. */
const ROUTES_KEY = /^(?:\{ *)?["']?routes["']? *:/;
const BARE_RULE = /^- +(?:\{ *)?(?:when|unless|system|user) *:/;

/** Reads PATH, in whichever spelling it is written. */
export function readPathFile(text: string, schema: Schema, report: Report): Route[] {
  const options = { report, twins: schema.twins };
  const lines = text.split("\n").map((line) => {
    const content = line.trimStart();
    // YAML forbids tabs, but editors insert them.
    return { content, indent: line.slice(0, line.length - content.length).replaceAll("\t", "  ").length };
  });
  const starts = lines.filter(({ content }) => ROUTES_KEY.test(content) || BARE_RULE.test(content));
  if (starts.length === 0) return readLineRoutes(text, options);

  // Pasted YAML often keeps the indentation of where it came from, on all lines or on all but the first.
  const margin = starts.reduce((least, { indent }) => Math.min(least, indent), Infinity);
  const aligned = lines.map(({ content, indent }) => " ".repeat(Math.max(indent - margin, 0)) + content);
  const yaml = parseYaml(aligned.join("\n"), { scalarsAsText: true });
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

  if (value.routes !== "") report.error({ line: lineOf("routes"), ...wrongShape(value.routes) });
  return [];
}

function wrongShape(routes: unknown) {
  return Array.isArray(routes)
    ? { message: "A list of rules needs schema v2.", suggestion: "Write v2 in the schema-version file." }
    : {
        message: "routes isn't a map or a list at the top of the file.",
        suggestion: 'Start a line with "routes:", and indent each route below it.',
      };
}

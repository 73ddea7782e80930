import { DIMENSIONS } from "../context.ts";
import { LIMITS } from "../limits.ts";
import { contentLines } from "../lines.ts";
import { readMeaning } from "./meaning.ts";
import { parsePattern } from "./pattern.ts";
import { dimensionsOf, type ReadOptions, type Route } from "./route.ts";

/** PATH as one route a line. As in CSS, the most specific is tried first. */
export function readLineRoutes(text: string, { report, twins }: ReadOptions): Route[] {
  const ranked: { route: Route; specificity: number }[] = [];
  for (const { content, line } of contentLines(text)) {
    const pattern = parsePattern(content, twins);
    if ("message" in pattern) {
      report.error({ line, ...pattern });
      continue;
    }
    const route = { ...readMeaning(pattern), pattern, origin: { line }, unless: [] };
    // One route over the limit gets the commit refused, so the rest need not be read.
    if (ranked.push({ route, specificity: specificity(route) }) > LIMITS.routes) break;
  }
  // The sort is stable, so the earlier line wins a tie.
  ranked.sort(
    (a, b) =>
      b.specificity - a.specificity || a.route.pattern.variables.length - b.route.pattern.variables.length,
  );
  return ranked.map(({ route }) => route);
}

/** One bit to a dimension, so that each outweighs all the later ones together. */
function specificity(route: Route): number {
  const used = dimensionsOf(route);
  return DIMENSIONS.reduce((bits, dimension) => 2 * bits + Number(used.includes(dimension)), 0);
}

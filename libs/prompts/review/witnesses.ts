import { CONVERSATIONS, type Dimension, DIMENSIONS } from "../context.ts";
import type { Condition, Route } from "../routes/route.ts";
import { type Values, valuesOf } from "../routes/values.ts";

/** Stands for a name that the repository doesn't mention. */
const STRANGER = "0x0";

/**
 * Makes the contexts in which a route has its best chance of serving a file. Each says what the route and
 * the file need, and otherwise as little as it can, so that the other routes have least to match.
 */
export function createWitnesses(routes: readonly Route[]) {
  // A name that one rule excludes is a name for which a later rule can win.
  const exclusions = routes.flatMap(({ unless }) => unless);
  const excluded = new Map(DIMENSIONS.map((dimension) => [dimension, namesIn(exclusions, dimension)]));

  function candidates(dimension: Dimension, route: Route): readonly (string | undefined)[] {
    if (dimension.choices) return dimension.choices;
    const needed = namesIn(route.when, dimension);
    const unnamed = dimension.fallback ? STRANGER : undefined;
    return [...(needed.length > 0 ? needed : [unnamed]), ...(excluded.get(dimension) ?? [])];
  }

  return function* witnesses(route: Route, bindings: Map<Dimension, string>): Generator<Values> {
    const options = DIMENSIONS.map((dimension) =>
      bindings.has(dimension) ? [bindings.get(dimension)] : candidates(dimension, route),
    );
    for (const names of combinations(options)) {
      const context = Object.fromEntries(DIMENSIONS.map(({ name }, index) => [name, names[index]]));
      for (const conversation of CONVERSATIONS) yield valuesOf({ ...context, conversation });
    }
  };
}

function namesIn(conditions: Condition[], dimension: Dimension): string[] {
  const names = conditions
    .filter((condition) => condition.dimension === dimension)
    .flatMap(({ anyOf }) => anyOf.map((pieces) => pieces.join(STRANGER)));
  return [...new Set(names)];
}

function* combinations<Item>([first, ...rest]: (readonly Item[])[]): Generator<Item[]> {
  if (!first) yield [];
  else for (const item of first) for (const tail of combinations(rest)) yield [item, ...tail];
}

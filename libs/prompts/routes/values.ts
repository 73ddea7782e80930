import { type Dimension, DIMENSIONS, type PromptContext } from "../context.ts";
import { foldName, isFolded } from "../fold.ts";

/** A context as routes see it: each dimension's folded values, in the order they are tried. */
export type Values = (dimension: Dimension) => readonly string[];

export function valuesOf(context: PromptContext): Values {
  const known: string[][] = [];
  return (dimension) => (known[DIMENSIONS.indexOf(dimension)] ??= foldedValues(dimension, context));
}

/** Folding a name such as `💬・General` takes longer than all the rest of routing. */
const foldedNames = new Map<string, string>();
const MAX_FOLDED_NAMES = 10_000;

function foldOnce(name: string): string {
  if (isFolded(name)) return name;
  let folded = foldedNames.get(name);
  if (folded === undefined) {
    if (foldedNames.size >= MAX_FOLDED_NAMES) foldedNames.clear();
    foldedNames.set(name, (folded = foldName(name)));
  }
  return folded;
}

function foldedValues(dimension: Dimension, context: PromptContext): string[] {
  const values: string[] = [];
  for (const name of dimension.read(context)) {
    const folded = name && foldOnce(name);
    if (folded && !values.includes(folded)) values.push(folded);
  }
  return values.length === 0 && dimension.fallback ? [dimension.fallback] : values;
}

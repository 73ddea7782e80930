import type { Prompt } from "../../../libs/catalog/index.ts";
import { countTerms } from "./terms.ts";

/** BM25's usual constants: how soon a repeated word stops counting, and how much a long field dilutes it. */
const SATURATION = 1.2;
const DILUTION = 0.75;

interface Field {
  text: string;
  weight: number;
  /** In words. A fixed figure in place of the catalog's average, so that one edit re-weighs one prompt. */
  usualLength: number;
}

export function fieldsOf({ key, name, category, tags, description, body }: Prompt): Field[] {
  const folders = key.split("/");
  const ending = folders.pop();
  return [
    { text: `${ending} ${name}`, weight: 8, usualLength: 6 },
    { text: [category, ...folders, ...tags].join(" "), weight: 4, usualLength: 4 },
    { text: description, weight: 3, usualLength: 25 },
    { text: body(), weight: 1, usualLength: 1000 },
  ];
}

/** How much each term says about a prompt, by BM25. */
export function weighTerms(fields: Field[]): Map<string, number> {
  const weights = new Map<string, number>();
  for (const { text, weight, usualLength } of fields) {
    const counts = countTerms(text);
    const length = [...counts.values()].reduce((sum, count) => sum + count, 0);
    const damping = SATURATION * (1 - DILUTION + (DILUTION * length) / usualLength);
    for (const [term, count] of counts) {
      weights.set(term, (weights.get(term) ?? 0) + (weight * count) / (count + damping));
    }
  }
  return weights;
}

import { DIMENSIONS, SUMMARY_TYPES, TYPE } from "../context.ts";
import type { Pattern, Segment } from "./pattern.ts";
import { type Condition, type Slot, SLOTS } from "./route.ts";

/** What a pattern's own names say: the slot it fills, and the conditions that its literal segments stand for. */
export function readMeaning({ segments }: Pattern): { slot: Slot; when: Condition[] } {
  const when: Condition[] = [];
  let slot: Slot = "system";
  let previous: string | undefined;

  for (const [index, segment] of segments.entries()) {
    const isFile = index === segments.length - 1;
    const literal = segment.variables.length === 0 ? segment.pieces[0] : undefined;
    const dimension = previous && DIMENSIONS.find(({ folder }) => folder === previous);
    const namesSlot = isFile && SLOTS.some((name) => name === literal);
    if (dimension && literal !== undefined && literal !== "default" && !namesSlot) {
      when.push({ dimension, anyOf: [[literal]] });
      // A channel called "roles", "brief" or "user-help" is only a channel.
      previous = undefined;
      continue;
    }

    const word = isFile ? firstWord(segment) : literal;
    const type = SUMMARY_TYPES.find((name) => name === word);
    if (type) when.push({ dimension: TYPE, anyOf: [[type]] });
    if (word === "user" || (isFile && word === "system")) slot = word;
    previous = literal;
  }
  return { slot, when };
}

function firstWord({ pieces: [start = ""], variables }: Segment): string | undefined {
  const [word, next] = start.split("-", 2);
  return variables.length === 0 || next !== undefined ? word : undefined;
}

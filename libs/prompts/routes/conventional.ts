import { parsePattern } from "./pattern.ts";
import { type Route, SLOTS } from "./route.ts";

const PATTERNS = [
  "channels/{channel}/SLOT.md",
  "categories/{category}/SLOT.md",
  "SLOT/{type}.md",
  "SLOT/default.md",
];

/** Tried when no route of PATH matches, or there is no PATH. */
export const CONVENTIONAL_ROUTES: readonly Route[] = SLOTS.flatMap((slot) =>
  PATTERNS.map((text) => {
    const pattern = parsePattern(text.replace("SLOT", slot));
    if ("message" in pattern) throw new Error(pattern.message);
    return { slot, pattern, when: [], unless: [] };
  }),
);

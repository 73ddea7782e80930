import type { TaskName } from "../context.ts";
import { parsePattern } from "./pattern.ts";
import { type Route, type Slot, SLOTS } from "./route.ts";

const PATTERNS = [
  "channels/{channel}/SLOT.md",
  "categories/{category}/SLOT.md",
  "SLOT/{type}.md",
  "SLOT/default.md",
];

/** Tried when no route of PATH matches, or there is no PATH. Each file may have any of `extensions`. */
export function conventionalRoutes(extensions: string[]): Route[] {
  return SLOTS.flatMap((slot) =>
    PATTERNS.map((text) => routeTo(slot, text.replace("SLOT", slot))).map((route) => ({
      ...route,
      pattern: { ...route.pattern, extensions },
    })),
  );
}

/** Each task's only route. A server's other prompts ask for a summary, which would be no answer. */
export const TASK_ROUTES: Record<TaskName, Route> = {
  ask: routeTo("system", "system/ask.md"),
  catchup: routeTo("system", "system/catchup.md"),
};

function routeTo(slot: Slot, text: string): Route {
  const pattern = parsePattern(text);
  if ("message" in pattern) throw new Error(pattern.message);
  return { slot, pattern, when: [], unless: [] };
}

import assert from "node:assert";
import { findCoverageFaults, type Section } from "./coverage.ts";

/** A line, a paragraph or a message: something that is never cut in two. */
export interface Unit {
  /** In the same measure as the budget. */
  size: number;
  /** How good a place the start of this unit is for a break. Higher is better, on any scale. */
  pause: number;
}

/** How far from an even share a section may stray to end at a better pause. */
const LEEWAY = 0.3;

/**
 * Splits `units` into sections of about equal size within `budget`, each ending at the best pause nearby.
 * A unit that is over the budget by itself gets a section of its own.
 */
export function splitIntoSections(units: readonly Unit[], budget: number): Section[] {
  const sections: Section[] = [];
  let remaining = totalSize(units);
  for (let start = 0; start < units.length;) {
    const end = remaining <= budget ? units.length : bestEnd(units, start, remaining, budget);
    sections.push({ start, end });
    remaining -= totalSize(units.slice(start, end));
    start = end;
  }
  assert(findCoverageFaults(sections, units.length).length === 0, "sections must cover every unit once");
  return sections;
}

function bestEnd(units: readonly Unit[], start: number, remaining: number, budget: number): number {
  const share = remaining / Math.ceil(remaining / budget);
  const smallest = share * (1 - LEEWAY);
  const largest = Math.min(share * (1 + LEEWAY), budget);

  let best = { end: start + 1, pause: -Infinity, distance: Infinity };
  let size = 0;
  for (let end = start + 1; end <= units.length; end++) {
    size += units[end - 1]?.size ?? 0;
    if (size > (best.pause === -Infinity ? budget : largest)) break;

    // A section that is still too small is only a last resort, whatever its pause.
    const pause = size < smallest ? -Infinity : (units[end]?.pause ?? Infinity);
    const distance = Math.abs(size - share);
    if (pause > best.pause || (pause === best.pause && distance <= best.distance))
      best = { end, pause, distance };
  }
  return best.end;
}

function totalSize(units: readonly Unit[]): number {
  return units.reduce((sum, unit) => sum + unit.size, 0);
}

/** A run of units, by index. `end` is the first one after it. */
export interface Section {
  start: number;
  end: number;
}

export interface CoverageFault extends Section {
  kind: "gap" | "overlap" | "outside";
}

/** Finds the units that `sections`, in any order, leave out, hold twice, or name though they don't exist. */
export function findCoverageFaults(sections: readonly Section[], unitCount: number): CoverageFault[] {
  const faults: CoverageFault[] = [];
  let covered = 0;
  for (const { start, end } of sections.toSorted((a, b) => a.start - b.start)) {
    if (start < 0 || end > unitCount || end <= start) faults.push({ kind: "outside", start, end });

    const first = Math.max(start, 0);
    const stop = Math.min(end, unitCount);
    if (stop <= first) continue;
    if (first > covered) faults.push({ kind: "gap", start: covered, end: first });
    if (first < covered) faults.push({ kind: "overlap", start: first, end: Math.min(stop, covered) });
    covered = Math.max(covered, stop);
  }
  if (covered < unitCount) faults.push({ kind: "gap", start: covered, end: unitCount });
  return faults;
}

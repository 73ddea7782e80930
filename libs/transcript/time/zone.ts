import { DAY_MS, MINUTE_MS } from "../../base/durations.ts";

/** Clocks change only on a quarter of an hour, so times close together share one slow look-up. */
const QUARTER_HOUR = 15 * MINUTE_MS;
const MAX_OFFSETS = 500;

const zones = new Map<string, { format: Intl.DateTimeFormat; offsets: Map<number, number> }>();

/**
 * The moment at which a zone's clocks show `wallTime`, which is their reading counted as if it were UTC.
 * A reading that comes twice, when clocks go back, is taken as the first.
 */
export function fromWallTime(wallTime: number, timeZone = "UTC"): number {
  const before = offsetAt(wallTime - DAY_MS, timeZone);
  if (offsetAt(wallTime - before, timeZone) === before) return wallTime - before;
  const after = offsetAt(wallTime + DAY_MS, timeZone);
  return wallTime - (offsetAt(wallTime - after, timeZone) === after ? after : before);
}

/** The midnight in a zone that starts the day of `time`, or a day so many days later. */
export function startOfDay(time: number, timeZone = "UTC", daysLater = 0): number {
  return fromWallTime(
    (Math.floor((time + offsetAt(time, timeZone)) / DAY_MS) + daysLater) * DAY_MS,
    timeZone,
  );
}

/** How far a zone's clocks are ahead of UTC at that time, in milliseconds. */
export function offsetAt(time: number, timeZone: string): number {
  if (timeZone === "UTC") return 0;
  let zone = zones.get(timeZone);
  if (!zone) {
    const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
    zones.set(timeZone, (zone = { format, offsets: new Map() }));
  }
  const quarter = Math.floor(time / QUARTER_HOUR);
  let offset = zone.offsets.get(quarter);
  if (offset === undefined) {
    const [, sign, hours = 0, minutes = 0] = /GMT(.)(\d\d):(\d\d)/.exec(zone.format.format(time)) ?? [];
    offset = (sign === "+" ? 1 : -1) * (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
    if (zone.offsets.size >= MAX_OFFSETS) zone.offsets.clear();
    zone.offsets.set(quarter, offset);
  }
  return offset;
}

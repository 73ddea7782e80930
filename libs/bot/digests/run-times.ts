import { CronExpressionParser } from "cron-parser";
import { DateTime } from "luxon";

export interface Schedule {
  cron: string;
  timeZone: string;
}

/** More than any clock changes by. */
const MARGIN_HOURS = 3;

// The pattern is followed on the wall clock, and only then placed in its zone. Given a zone, cron-parser
// finds a time twice on the night that the clocks go back.

/** The first run strictly after `time`. */
export function nextRun(schedule: Schedule, time: Date): Date {
  const readings = wallClockFrom(schedule, time, -MARGIN_HOURS);
  for (;;) {
    const run = inZone(readings.next().toDate(), schedule.timeZone);
    if (run > time) return run;
  }
}

export function previousRun(schedule: Schedule, time: Date): Date {
  const readings = wallClockFrom(schedule, time, MARGIN_HOURS);
  for (;;) {
    const run = inZone(readings.prev().toDate(), schedule.timeZone);
    if (run < time) return run;
  }
}

function wallClockFrom({ cron, timeZone }: Schedule, time: Date, hours: number) {
  const reading = DateTime.fromJSDate(time, { zone: timeZone }).setZone("UTC", { keepLocalTime: true });
  return CronExpressionParser.parse(cron, { tz: "UTC", currentDate: reading.plus({ hours }).toJSDate() });
}

/** A time that the clocks skip moves forward with them, and one that they repeat means the first. */
function inZone(reading: Date, timeZone: string): Date {
  const local = DateTime.fromJSDate(reading, { zone: "UTC" }).setZone(timeZone, { keepLocalTime: true });
  return new Date(Math.min(...local.getPossibleOffsets().map((instant) => instant.toMillis())));
}

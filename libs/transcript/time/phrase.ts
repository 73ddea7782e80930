import { createRequire } from "node:module";
import type { ParsedComponents } from "chrono-node";
import { HOUR_MS, MINUTE_MS } from "../../base/durations.ts";
import type { DateOrder } from "./written-date.ts";
import { fromWallTime, offsetAt } from "./zone.ts";

const MAX_LENGTH = 80;
/** The hours at which each starts and ends. chrono gives one hour in the middle, which would cut a range short. */
const PARTS_OF_DAY: [word: RegExp, start: number, end: number][] = [
  [/morning/, 6, 12],
  [/afternoon/, 12, 18],
  [/evening|(?<!mid)night/, 18, 24],
];
/** As far as it can be from one 29 February to the next. */
const MAX_STEPS_BACK = 8;
const LEAP_DAY = /\bfeb[a-z.]* 29(?!\d)|\b29(?:th)?(?: of)? feb|(?<![\d/])(?:0?2\/29|29\/0?2)(?![\d/])/;

/** The first and last moments that a text names, in Unix milliseconds. They differ for a day, or a part of one. */
export interface Span {
  first: number;
  last: number;
}

/** Loaded late, since the usual forms never need it. */
const chrono = () => createRequire(import.meta.url)("chrono-node/en") as typeof import("chrono-node/en");

/** Reads English such as "last monday" or "9am". What it leaves unsaid makes it the latest such time in the past. */
export function readPhrase(typed: string, now: Date, order: DateOrder, timeZone = "UTC"): Span | undefined {
  if (typed.length > MAX_LENGTH || /^[+-]/.test(typed)) return undefined;
  // chrono takes last night for the midnight before it.
  const text = typed.replace("last night", "yesterday evening");
  // chrono looks for a day only in the years next to its reference, which may have no 29 February.
  const instant = LEAP_DAY.test(text) ? lastLeapDay(now) : now;
  const reference = { instant, timezone: offsetAt(now.getTime(), timeZone) / MINUTE_MS };
  // Only between numbers is the order open: the British reader takes "mar 14" for a month of 2014.
  const isDayFirst = order === "dmy" && /\d[/.-]\d/.test(text) && !/[a-z]{3} \d\d?\b(?![/.-])/.test(text);
  const [result] = (isDayFirst ? chrono().GB : chrono().casual).parse(text, reference);
  // It finds dates within any text, but a word that it passed over may change the meaning.
  if (
    !result ||
    result.end ||
    text
      .replace(result.text, "")
      .replace(/^(?:on|at|in|the) /, "")
      .trim()
  )
    return undefined;

  for (let steps = 0; steps <= MAX_STEPS_BACK; steps++) {
    const day = dayOf(result.start, text, steps);
    if (day === undefined) continue;
    const span = spanOf(day, result.start, text, timeZone);
    if (span.first <= now.getTime() || day === dayOf(result.start, text, steps + 1)) return span;
  }
  return undefined;
}

function lastLeapDay(now: Date): Date {
  return new Date(Date.UTC(now.getUTCFullYear() - (now.getUTCFullYear() % 4), 1, 29));
}

/** Its midnight, as if in UTC, so many days, weeks or years back: whichever the phrase leaves open. */
function dayOf(parts: ParsedComponents, text: string, steps: number): number | undefined {
  const [year = 0, month = 0, day = 0] = (["year", "month", "day"] as const).map(
    (unit) => parts.get(unit) ?? 0,
  );
  if (parts.isCertain("year") || /\bnext\b/.test(text)) return Date.UTC(year, month - 1, day);
  if (!parts.isCertain("month"))
    return Date.UTC(year, month - 1, day - steps * (parts.isCertain("weekday") ? 7 : 1));
  const date = new Date(Date.UTC(year - steps, month - 1, day));
  return date.getUTCDate() === day ? date.getTime() : undefined;
}

function spanOf(midnight: number, parts: ParsedComponents, text: string, timeZone: string): Span {
  const at = (wallTime: number) =>
    parts.isCertain("timezoneOffset")
      ? wallTime - (parts.get("timezoneOffset") ?? 0) * MINUTE_MS
      : fromWallTime(wallTime, timeZone);
  if (parts.isCertain("hour") || /\b(?:noon|midday|midnight)/.test(text)) {
    const [hour, minute, second] = (["hour", "minute", "second"] as const).map(
      (unit) => parts.get(unit) ?? 0,
    );
    const time = at(midnight + Date.UTC(1970, 0, 1, hour, minute, second));
    return { first: time, last: time };
  }
  const [, start = 0, end = 24] = PARTS_OF_DAY.find(([word]) => word.test(text)) ?? [];
  const next = new Date(midnight + end * HOUR_MS);
  if (parts.isCertain("month") && !parts.isCertain("day"))
    next.setUTCMonth(new Date(midnight).getUTCMonth() + 1, 1);
  return { first: at(midnight + start * HOUR_MS), last: at(next.getTime()) - 1 };
}

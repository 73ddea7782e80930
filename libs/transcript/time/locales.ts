// How the world writes dates, from the data that Node.js carries. Each table is built when a date first needs it.
import { DAY_MS, HOUR_MS } from "../../base/durations.ts";

const HOURS = Array.from({ length: 24 }, (_, hour) => hour * HOUR_MS);
const MONTHS = Array.from({ length: 12 }, (_, month) => Date.UTC(2025, month, 15));
const LETTERS = "abcdefghijklmnopqrstuvwxyz".split("");

function lazy<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

/** `Intl` can't list its locales, so it is asked about every two-letter language. */
const locales = lazy(() => [
  ...Intl.DateTimeFormat.supportedLocalesOf(LETTERS.flatMap((a) => LETTERS.map((b) => a + b))),
  "zh-Hant",
  "sr-Latn",
  "yue",
]);

export function wordsIn(text: string): string[] {
  return text.match(/[\p{L}\p{M}]+/gu) ?? [];
}

/** For each word that a locale writes in such a part of a date, the indexes of the times that it is written for. */
function vocabulary(type: RegExp, times: number[], ...styles: Intl.DateTimeFormatOptions[]) {
  return lazy(() => {
    const words = new Map<string, Set<number>>();
    for (const locale of locales()) {
      for (const style of styles) {
        const format = new Intl.DateTimeFormat(locale, { calendar: "gregory", timeZone: "UTC", ...style });
        for (const [index, time] of times.entries()) {
          for (const part of format.formatToParts(time).filter((each) => type.test(each.type))) {
            const word = wordsIn(part.value.normalize("NFKC").toLowerCase()).join("");
            if (word) words.set(word, (words.get(word) ?? new Set<number>()).add(index));
          }
        }
      }
    }
    return words;
  });
}

/** The hours of the day that a word such as `pm` or `晚上` stands beside. It is written without dots or spaces. */
export const dayPeriods = vocabulary(/dayPeriod/, HOURS, { timeStyle: "short", hour12: true });
/** The same for words such as `오후` and `abends`, which a locale may have besides those of its usual clock. */
export const timesOfDay = vocabulary(/dayPeriod/, HOURS, { dayPeriod: "short" });
/** January is 0. A word may name different months in different languages. */
export const monthNames = vocabulary(
  /month/,
  MONTHS,
  { dateStyle: "long" },
  { day: "numeric", month: "short" },
  { month: "short" },
);
/** Words that stand in a date without changing it, such as `г.` and `de`. */
export const fillers = vocabulary(
  /literal|era/,
  [0],
  { dateStyle: "short", timeStyle: "short" },
  { dateStyle: "long", timeStyle: "short" },
  { year: "numeric", era: "short", calendar: "islamic-umalqura" },
  { year: "numeric", era: "short", calendar: "persian" },
);

const digitValues = lazy(() => {
  const values = new Map<string, string>();
  for (const numberingSystem of Intl.supportedValuesOf("numberingSystem")) {
    const format = new Intl.NumberFormat("en", { numberingSystem });
    for (let digit = 0; digit < 10; digit++) values.set(format.format(digit), String(digit));
  }
  return values;
});

export function westernDigits(text: string): string {
  return text.replaceAll(/(?![0-9])\p{Nd}/gu, (digit) => digitValues().get(digit) ?? digit);
}

/** Within these days, no year's number is in two of the calendars below, or in the Gregorian one. */
const ERA = { from: Date.UTC(2015, 0) / DAY_MS, to: Date.UTC(2050, 0) / DAY_MS };

/** Those that a system uses by default: in Iran and Afghanistan, Thailand, and Saudi Arabia. */
const calendars = lazy(() =>
  ["persian", "buddhist", "islamic-umalqura"].map((calendar) => {
    const format = new Intl.DateTimeFormat("en-US", { calendar, timeZone: "UTC" });
    const known = new Map<number, number>();
    /** A day's date in this calendar, as the number YYYYMMDD. */
    return (day: number) => {
      let date = known.get(day);
      if (date === undefined) {
        const parts = format.formatToParts(day * DAY_MS);
        const part = (type: string) => Number(parts.find((each) => each.type === type)?.value);
        known.set(day, (date = part("year") * 10_000 + part("month") * 100 + part("day")));
      }
      return date;
    };
  }),
);

/**
 * The start in UTC of a day in whichever other calendar has such a year, or NaN if that year has no such day.
 * Undefined if none has the year. `Intl` converts only the other way, so the day is searched for.
 */
export function dayInOtherCalendar(year: number, month: number, day: number): number | undefined {
  const yearOf = (date: number) => Math.floor(date / 10_000);
  const dateOf = calendars().find((each) => year >= yearOf(each(ERA.from)) && year <= yearOf(each(ERA.to)));
  if (!dateOf) return undefined;
  const wanted = year * 10_000 + month * 100 + day;
  let { from, to } = ERA;
  while (from < to) {
    const middle = Math.floor((from + to) / 2);
    if (dateOf(middle) < wanted) from = middle + 1;
    else to = middle;
  }
  return month < 100 && day < 100 && dateOf(from) === wanted ? from * DAY_MS : NaN;
}

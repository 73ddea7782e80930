import {
  dayInOtherCalendar,
  dayPeriods,
  fillers,
  monthNames,
  timesOfDay,
  westernDigits,
  wordsIn,
} from "./locales.ts";
import { fromWallTime } from "./zone.ts";

export const DATE_ORDERS = ["dmy", "mdy"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** A date as Unix milliseconds, read day first and month first. Only a spelling like 01/02/2024 makes them differ. */
export interface WrittenDate {
  /** Missing where that reading gives no real day. */
  dmy?: number;
  mdy?: number;
  hasTime: boolean;
}

const MAX_LENGTH = 80;
const ISO = /^20\d\d-\d\d-(?:[01]\d|2[0-8])T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;
const TIME = /(\d{1,2})(?::| h )(\d\d)(?::(\d\d)(?:[.,](\d+))?)?/;
/** As in Finnish and Danish, where it can be told from the date only by coming last. */
const DOTTED_TIME = /(?<=\s)(\d{1,2})\.(\d\d)(?:\.(\d\d))?(?=\D*$)(?<=\d\D+\d.*\s.*)/;
const ZONE = /(?<=:\d\d(?:[.,]\d+)?(?: ?[ap]m)?) ?(?:z|(?:utc|gmt)? ?([+-])(\d\d?):?(\d\d)?|utc|gmt)$/;
const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
/** Words that may stand beside a date without changing it. */
const FILLER =
  /^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|t|at|of|st|nd|rd|th|klo?|uhr)$/;
/** Chinese, Japanese and Korean put these after the numbers, and .NET puts the Hijri era in words of its own. */
const UNITS = /[年月日]|(?<=\d)[년월일]|بعد الهجرة/g;
/** Stands where the time of day was taken out. */
const CLOCK = "⌚";

interface Words {
  /** Whether an hour of the day is within the period that was named. */
  isInPeriod?: (hour: number) => boolean;
  /** January is 1. */
  month?: number;
}

/** Reads a date in the spellings of exporters, spreadsheets and people. One without a zone is in `timeZone`. */
export function readWrittenDate(written: string, timeZone?: string): WrittenDate | undefined {
  if (written.length > MAX_LENGTH) return undefined;
  if (ISO.test(written)) {
    const time = Date.parse(written);
    return Number.isNaN(time) ? undefined : { dmy: time, mdy: time, hasTime: true };
  }

  const text = westernDigits(
    written
      .normalize("NFKC")
      .replaceAll(/\p{Cf}/gu, "")
      .trim()
      .toLowerCase(),
  );
  const zone = ZONE.exec(text);
  const local = zone ? text.slice(0, zone.index) : text;
  const clock = TIME.exec(local) ?? DOTTED_TIME.exec(local);
  const day = (clock ? local.replace(clock[0], CLOCK) : local).replaceAll(UNITS, " ");
  if (!/\d\D+\d/.test(day)) return undefined;
  const words = readWords(day);
  if (!words) return undefined;
  const sinceMidnight = clock ? millisecondsOf(clock, words) : 0;
  const days = readDay(day, words.month);
  if (sinceMidnight === undefined || (days?.dmy ?? days?.mdy) === undefined) return undefined;

  const at = (midnight?: number) => {
    if (midnight === undefined) return undefined;
    return zone
      ? midnight + sinceMidnight - offsetOf(zone)
      : fromWallTime(midnight + sinceMidnight, timeZone);
  };
  return { dmy: at(days?.dmy), mdy: at(days?.mdy), hasTime: clock !== null };
}

/** Undefined if any word is unknown: it might mean "afternoon", or name a zone. */
function readWords(text: string): Words | undefined {
  const besideClock = text.split(/\d+/).find((between) => between.includes(CLOCK));
  const read: Words = {};
  const others: string[] = [];
  // English comes first, as the other languages' tables are slow to build.
  for (const word of wordsIn(text.replace(/(?<![a-z])([ap])\.? ?m(?![a-z])/, "$1m"))) {
    const month = word.length < 3 ? 0 : MONTHS.findIndex((name) => name.startsWith(word)) + 1;
    if (month && !read.month) read.month = month;
    else if (besideClock && /^[ap]m$/.test(word)) read.isInPeriod = (hour) => hour < 12 === (word === "am");
    else if (!FILLER.test(word)) others.push(word);
  }

  const lacksMonth = () => !read.month && text.match(/\d+/g)?.length === 2;
  const months = lacksMonth() ? takePhrase(others, monthNames) : undefined;
  if (months?.size === 1) read.month = Math.min(...months) + 1;
  if (!read.isInPeriod && others.some((word) => besideClock?.includes(word))) {
    const hours =
      takePhrase(others, dayPeriods) ?? (isFiller(others) ? undefined : takePhrase(others, timesOfDay));
    if (hours) read.isInPeriod = periodOf(hours);
  }
  return isFiller(others) ? read : undefined;
}

function isFiller([...words]: string[]): boolean {
  while (takePhrase(words, fillers));
  return words.length === 0;
}

/** A word for some hours of the morning, or of the afternoon, is taken for all of that half of the day. */
function periodOf(hours: Set<number>): Words["isInPeriod"] {
  const halves = new Set([...hours].map((hour) => hour < 12));
  return (hour) => (halves.size === 1 ? halves.has(hour < 12) : hours.has(hour));
}

/** Takes the longest run of `words` that is in the table out of them, and gives what it stands for. */
function takePhrase<Meaning>(words: string[], table: () => Map<string, Meaning>): Meaning | undefined {
  for (let length = Math.min(words.length, 4); length > 0; length--) {
    for (let start = 0; start + length <= words.length; start++) {
      const meaning = table().get(words.slice(start, start + length).join(""));
      if (!meaning) continue;
      words.splice(start, length);
      return meaning;
    }
  }
  return undefined;
}

function millisecondsOf([, hours, minutes, seconds = "0", fraction = "0"]: RegExpExecArray, words: Words) {
  let hour = Number(hours);
  if (words.isInPeriod && hour <= 12) {
    const [only, other] = [hour % 12, (hour % 12) + 12].filter(words.isInPeriod);
    if (only === undefined || other !== undefined) return undefined;
    hour = only;
  }
  if (hour > 23 || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  return Date.UTC(1970, 0, 1, hour, Number(minutes), Number(seconds), Number(`${fraction}00`.slice(0, 3)));
}

function offsetOf([, sign, hours = "0", minutes = "0"]: RegExpExecArray): number {
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

function readDay(text: string, namedMonth?: number): Omit<WrittenDate, "hasTime"> | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const [first = "", second = "", third = ""] = numbers;
  const certain = (day?: number) => ({ dmy: day, mdy: day });

  if (numbers.length !== (namedMonth ? 2 : 3)) return undefined;
  if (namedMonth) {
    const month = String(namedMonth);
    return certain(first.length === 4 ? dayOf(first, month, second) : dayOf(second, month, first));
  }
  if (first.length === 4) return certain(dayOf(first, second, third));
  // No country writes the month first with dots.
  if (/\d\. ?\d/.test(text)) return certain(dayOf(third, second, first));
  return { dmy: dayOf(third, second, first), mdy: dayOf(third, first, second) };
}

function dayOf(writtenYear: string, month: string, day: string): number | undefined {
  if (writtenYear.length !== 2 && writtenYear.length !== 4) return undefined;
  // In Thailand, 68 is short for 2568.
  const year = Number(writtenYear.padStart(4, /^(?:5[89]|[67]\d)$/.test(writtenYear) ? "25" : "20"));
  const other = year < 1900 || year > 2200 ? dayInOtherCalendar(year, Number(month), Number(day)) : undefined;
  if (other !== undefined) return Number.isNaN(other) ? undefined : other;
  const date = new Date(Date.UTC(year, Number(month) - 1, Number(day)));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists ? date.getTime() : undefined;
}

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
const ISO = /^(\d{4})-(\d\d)-([01]\d|2[0-8])T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;
const TIME = /(\d{1,2})(?::| h )(\d\d)(?::(\d\d)(?:[.,](\d+))?)?/;
/** As in Finnish and Danish, where it can be told from the date only by coming last. */
const DOTTED_TIME = /(?<=\s)(\d{1,2})\.(\d\d)(?:\.(\d\d))?$/;
const ZONE = /(?<=:\d\d(?:[.,]\d+)?) ?(?:z|(?:utc|gmt)? ?([+-])(\d\d?):?(\d\d)?|utc|gmt)$/;
const MORNING = /(?<![a-z])a\.? ?m(?![a-z])|上午|午前|오전|π\.μ/;
const AFTERNOON = /(?<![a-z])p\.? ?m(?![a-z])|下午|午後|오후|μ\.μ/;
const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
/** Words that may stand beside a date without changing it. */
const FILLER = /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|t|at|of|st|nd|rd|th|klo?|uhr)$/;

/** Reads a date in the spellings of exporters, spreadsheets and people. One without a zone is taken as UTC. */
export function readWrittenDate(written: string): WrittenDate | undefined {
  if (written.length > MAX_LENGTH) return undefined;
  if (ISO.test(written)) {
    const time = Date.parse(written);
    return Number.isNaN(time) ? undefined : { dmy: time, mdy: time, hasTime: true };
  }

  const text = written.normalize("NFKC").trim().toLowerCase();
  const zone = ZONE.exec(text);
  const local = zone ? text.slice(0, zone.index) : text;
  const clock = TIME.exec(local) ?? DOTTED_TIME.exec(local);
  const sinceMidnight = clock ? millisecondsOf(clock, local) : 0;
  const days = readDay(
    (clock ? local.replace(clock[0], " ") : local).replace(MORNING, "").replace(AFTERNOON, ""),
  );
  if (sinceMidnight === undefined || (days?.dmy ?? days?.mdy) === undefined) return undefined;

  const at = (day?: number) => (day === undefined ? undefined : day + sinceMidnight - offsetOf(zone));
  return { dmy: at(days?.dmy), mdy: at(days?.mdy), hasTime: clock !== null };
}

function millisecondsOf([, hours, minutes, seconds = "0", fraction = "0"]: RegExpExecArray, text: string) {
  let hour = Number(hours);
  if (hour === 12 && MORNING.test(text)) hour = 0;
  else if (hour < 12 && AFTERNOON.test(text)) hour += 12;
  if (hour > 23 || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  return Date.UTC(1970, 0, 1, hour, Number(minutes), Number(seconds), Number(`${fraction}00`.slice(0, 3)));
}

function offsetOf(zone: RegExpExecArray | null): number {
  const [, sign, hours = 0, minutes = 0] = zone ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

function readDay(text: string): Omit<WrittenDate, "hasTime"> | undefined {
  const words = (text.match(/[a-z]+/g) ?? []).filter((word) => !FILLER.test(word));
  const numbers = text.match(/\d+/g) ?? [];
  const [first = "", second = "", third = ""] = numbers;
  const certain = (day?: number) => ({ dmy: day, mdy: day });

  const [word] = words;
  if (word) {
    if (words.length > 1 || word.length < 3 || numbers.length !== 2) return undefined;
    const month = String(MONTHS.findIndex((name) => name.startsWith(word)) + 1);
    return certain(first.length === 4 ? dayOf(first, month, second) : dayOf(second, month, first));
  }
  if (numbers.length !== 3) return undefined;
  if (first.length === 4) return certain(dayOf(first, second, third));
  // No country writes the month first with dots.
  if (/\d\. ?\d/.test(text)) return certain(dayOf(third, second, first));
  return { dmy: dayOf(third, second, first), mdy: dayOf(third, first, second) };
}

function dayOf(year: string, month: string, day: string): number | undefined {
  if (year.length !== 2 && year.length !== 4) return undefined;
  const date = new Date(Date.UTC(Number(year.padStart(4, "20")), Number(month) - 1, Number(day)));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists ? date.getTime() : undefined;
}

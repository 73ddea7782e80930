import { Failure } from "../../base/failure.ts";
import { excerpt } from "../body.ts";
import { type DateOrder, readWrittenDate } from "./written-date.ts";
import { startOfDay } from "./zone.ts";

export type Since =
  /** `isWholeDay` is set for a date without a time of day, which gives that day's start. */
  | { kind: "time"; time: Date; isWholeDay?: boolean }
  | { kind: "message"; time: Date; messageId: string; channelId?: string; guildId?: string }
  | { kind: "my-last-message" };

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const DISCORD_EPOCH = 1_420_070_400_000;

const UNITS: [spelling: RegExp, milliseconds: number][] = [
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:m|mins?|minutes?)$/, MINUTE],
  [/^(?:h|hrs?|hours?)$/, HOUR],
  [/^(?:d|days?)$/, DAY],
  [/^(?:w|wks?|weeks?)$/, 7 * DAY],
  [/^(?:mos?|months?)$/, 30 * DAY],
  [/^(?:y|yrs?|years?)$/, 365 * DAY],
];
const AMOUNT = /(\d{1,6}(?:\.\d{1,3})?|an? |^(?=[a-z]{3})) ?([a-z]+),? ?(?:and )?/gy;
const MESSAGE_LINK =
  /^<?https?:\/\/(?:\w+\.)?discord(?:app)?\.com\/channels\/(\d{1,20}|@me)\/(\d{1,20})\/(\d{1,20})\/?>?$/;
const EXAMPLES = "Give a length of time (2h, 3d), a date (2025-01-31, 2025-01-31 18:00) or a message link.";

/** Reads where a range that ends now starts, as a member would type it. */
export function parseSince(typed: string, now: Date): Since {
  const since = parseMoment(typed, now);
  if (since.kind === "my-last-message" || since.time <= now) return since;
  throw invalidTime(typed, "is in the future", "Give an earlier time. Dates are read as UTC.");
}

/** Reads either end of a range. A date without a zone is in `timeZone`, or else UTC. */
export function parseMoment(typed: string, now: Date, dateOrder?: DateOrder, timeZone?: string): Since {
  const text = typed.trim().toLowerCase().replaceAll(/\s+/g, " ");
  if (/^(?:since )?(?:my )?last[ -](?:message|msg)$/.test(text)) return { kind: "my-last-message" };

  const message = messageIn(text);
  if (message) return message;

  const duration = durationOf(text);
  // Nothing is older than Discord, and a time before it has no place in a message id.
  if (duration) return { kind: "time", time: new Date(Math.max(now.getTime() - duration, DISCORD_EPOCH)) };

  const { time, isWholeDay } = dateIn(text, now, dateOrder, timeZone);
  return { kind: "time", time: new Date(Math.max(time, DISCORD_EPOCH)), isWholeDay };
}

function messageIn(text: string): Since | undefined {
  const [, guildId, channelId, linked] = MESSAGE_LINK.exec(text) ?? [];
  const messageId = linked ?? /^\d{17,20}$/.exec(text)?.[0];
  if (!messageId) return undefined;
  return { kind: "message", time: timeOfId(messageId), messageId, channelId, guildId };
}

/** Each of Discord's ids holds the time at which it was made. */
export function timeOfId(id: string): Date {
  return new Date(Number(BigInt(id) >> 22n) + DISCORD_EPOCH);
}

/** `2h`, `1h30m`, `3 days ago`, `the last week`. */
function durationOf(text: string): number | undefined {
  const amounts = text.replace(/^(?:the )?(?:last|past) /, "").replace(/ ago$/, "");
  let total = 0;
  let read = 0;
  for (const [phrase, count = "", unit = ""] of amounts.matchAll(AMOUNT)) {
    const length = UNITS.find(([spelling]) => spelling.test(unit))?.[1];
    if (!length) return undefined;
    total += (/\d/.test(count) ? Number(count) : 1) * length;
    read += phrase.length;
  }
  return read === amounts.length ? total : undefined;
}

function dateIn(
  text: string,
  now: Date,
  order?: DateOrder,
  timeZone?: string,
): { time: number; isWholeDay: boolean } {
  if (text === "today") return { time: startOfDay(now.getTime(), timeZone), isWholeDay: true };
  if (text === "yesterday") return { time: startOfDay(now.getTime(), timeZone, -1), isWholeDay: true };

  const seconds = /^<t:(\d{1,11})(?::[a-z])?>$/.exec(text)?.[1];
  if (seconds) return { time: Number(seconds) * 1000, isWholeDay: false };

  const date = readWrittenDate(text, timeZone);
  const time = (order && date?.[order]) ?? date?.dmy ?? date?.mdy;
  if (!date || time === undefined) throw invalidTime(text, "can't be read as a time", EXAMPLES);
  if (!order && time !== (date.mdy ?? time))
    throw invalidTime(
      text,
      "could have the day or the month first",
      "Write it year first, as in 2025-01-31.",
    );
  return { time, isWholeDay: !date.hasTime };
}

function invalidTime(typed: string, problem: string, suggestion: string): Failure {
  const message = `"${excerpt(typed, 60)}" ${problem}.`;
  return new Failure({ kind: "input", code: "INVALID_TIME", message, suggestion });
}

import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../base/durations.ts";
import { Failure } from "../../base/failure.ts";
import { DISCORD_EPOCH_MS, timeOf } from "../../base/id-times.ts";
import { excerpt } from "../body.ts";
import { readPhrase, type Span } from "./phrase.ts";
import { type DateOrder, readWrittenDate } from "./written-date.ts";
import { describeTimeZone } from "./zone-names.ts";
import { startOfDay } from "./zone.ts";

export type Since =
  /** For a whole day, `time` is its start and `last` its end. `caveat` is for a reading that may surprise. */
  | { kind: "time"; time: Date; last: Date; caveat?: string }
  | { kind: "message"; time: Date; messageId: string; channelId?: string; guildId?: string }
  | { kind: "my-last-message" };

const UNITS: [spelling: RegExp, milliseconds: number][] = [
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:m|mins?|minutes?)$/, MINUTE_MS],
  [/^(?:h|hrs?|hours?)$/, HOUR_MS],
  [/^(?:d|days?)$/, DAY_MS],
  [/^(?:w|wks?|weeks?)$/, 7 * DAY_MS],
  [/^(?:mos?|months?)$/, 30 * DAY_MS],
  [/^(?:y|yrs?|years?)$/, 365 * DAY_MS],
];
const AMOUNT = /(\d{1,6}(?:\.\d{1,3})?|an? |^(?=[a-z]{3})) ?([a-z]+),? ?(?:and )?/gy;
const MESSAGE_LINK =
  /^<?https?:\/\/(?:\w+\.)?discord(?:app)?\.com\/channels\/(\d{1,20}|@me)\/(\d{1,20})\/(\d{1,20})\/?>?$/;
/** The hour of "Mar 14 10am" or "Mar 14 at 10", which the reader of written dates would take for a year. */
const BARE_HOUR = /^[^:]*(?:\d ?[ap]\.?m\b|\bat \d\d?$)(?<!\d\.\d\d ?[ap]\.?m)[^:]*$/;
const EXAMPLES =
  "Give a length of time (2h, 3d), a time (yesterday 5pm, last monday, 2025-01-31) or a message link.";

/** Reads where a range that ends now starts, as a member would type it. */
export function parseSince(typed: string, now: Date, timeZone?: string): Since {
  const since = parseMoment(typed, now, undefined, timeZone);
  if (since.kind === "my-last-message" || since.time <= now) return since;
  throw invalidTime(
    typed,
    "is in the future",
    `Give an earlier time. Dates are read as ${describeTimeZone(timeZone ?? "UTC")}.`,
  );
}

/** Reads either end of a range. A date without a zone is in `timeZone`, or else UTC. */
export function parseMoment(typed: string, now: Date, dateOrder?: DateOrder, timeZone?: string): Since {
  const text = typed
    .trim()
    .toLowerCase()
    .replaceAll(/\s+/g, " ")
    .replace(/^(?:since|from|until) /, "");
  if (/^(?:my )?last[ -](?:message|msg)$/.test(text)) return { kind: "my-last-message" };

  const message = messageIn(text);
  if (message) return message;

  const duration = durationOf(text);
  if (duration) {
    const time = sinceDiscord(now.getTime() - duration);
    const caveat = /\d ?M\b/.test(typed)
      ? "M is read as minutes. For months, write mo, as in 1mo."
      : undefined;
    return { kind: "time", time, last: time, caveat };
  }

  const { first, last } = dateIn(text, now, dateOrder, timeZone);
  return { kind: "time", time: sinceDiscord(first), last: sinceDiscord(last) };
}

/** Nothing is older than Discord, and a time before it has no place in a message id. */
const sinceDiscord = (time: number) => new Date(Math.max(time, DISCORD_EPOCH_MS));

function messageIn(text: string): Since | undefined {
  const [, guildId, channelId, linked] = MESSAGE_LINK.exec(text) ?? [];
  const messageId = linked ?? /^\d{17,20}$/.exec(text)?.[0];
  if (!messageId) return undefined;
  return { kind: "message", time: timeOf(messageId), messageId, channelId, guildId };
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

function dateIn(text: string, now: Date, order?: DateOrder, timeZone?: string): Span {
  const wholeDay = (time: number, daysLater = 0) => ({
    first: startOfDay(time, timeZone, daysLater),
    last: startOfDay(time, timeZone, daysLater + 1) - 1,
  });
  if (text === "today") return wholeDay(now.getTime());
  if (text === "yesterday") return wholeDay(now.getTime(), -1);

  const seconds = /^<t:(\d{1,11})(?::[a-z])?>$/.exec(text)?.[1];
  if (seconds) return { first: Number(seconds) * 1000, last: Number(seconds) * 1000 };

  const date = BARE_HOUR.test(text) ? undefined : readWrittenDate(text, timeZone);
  function read(way: DateOrder): Span | undefined {
    if (!date) return readPhrase(text, now, way, timeZone);
    const first = date[way];
    return first === undefined ? undefined : { first, last: date.hasTime ? first : wholeDay(first).last };
  }
  const spans = { dmy: read("dmy"), mdy: read("mdy") };
  const span = (order && spans[order]) ?? spans.mdy ?? spans.dmy;
  if (!span) throw invalidTime(text, "can't be read as a time", EXAMPLES);
  if (!order && span.first !== (spans.dmy ?? span).first)
    throw invalidTime(
      text,
      "could have the day or the month first",
      "Write it year first, as in 2025-01-31.",
    );
  return span;
}

function invalidTime(typed: string, problem: string, suggestion: string): Failure {
  const message = `"${excerpt(typed, 60)}" ${problem}.`;
  return new Failure({ kind: "input", code: "INVALID_TIME", message, suggestion });
}

import { Failure, messageOf } from "../../base/failure.ts";
import { describeTimeZone, parseTimeZone } from "../../transcript/index.ts";
import { nextRun, previousRun, type Schedule } from "./run-times.ts";

const DAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const IN_WORDS =
  /^(?<every>daily|weekdays|weekly|monthly)(?: (?:on )?(?!at)(?<day>[a-z]{3,}))?(?: (?:at )?(?<hour>\d\d?)(?::(?<minute>\d\d))? ?(?<half>am|pm)?)?$/;
const TIME_FIRST = /^(?:at )?(\d\d?(?::\d\d)? ?(?:am|pm)?),? (?:on )?(?!am|pm)([a-z][a-z ]+)$/;
const AT_ONE_TIME = /^(?<minute>\d+) (?<hour>\d+) (?<days>\* \* (?:\*|1-5|[0-6])|1 \* \*)$/;
const HOURLY = "0 * * * *";
const PERIODS: Record<string, { when: string; title: string }> = {
  "* * *": { when: "daily", title: "Daily digest" },
  "* * 1-5": { when: "weekdays", title: "Daily digest" },
  "1 * *": { when: "monthly on the 1st", title: "Monthly digest" },
};

/** Reads "daily 09:00", "weekdays 5pm", "every friday at 17:30", "hourly", "monthly" or a five-field cron pattern. */
export function parseSchedule(text: string, timeZone = "UTC"): Schedule {
  const tidy = text.trim().replaceAll(/\s+/g, " ");
  const words = IN_WORDS.exec(withUsualWords(tidy.toLowerCase()))?.groups;
  const pattern = /^(?:hourly|(?:every|each) hour)$/i.test(tidy) ? HOURLY : tidy;
  const schedule = { cron: words ? cronFor(words) : pattern, timeZone: parseTimeZone(timeZone) };
  checkCron(schedule);
  return schedule;
}

export function describeSchedule({ cron, timeZone }: Schedule): string {
  const zone = describeTimeZone(timeZone);
  const { minute, hour, days } = AT_ONE_TIME.exec(cron)?.groups ?? {};
  if (!minute || !hour || !days) return `${cron === HOURLY ? "hourly" : `cron ${cron}`} (${zone})`;
  const when = PERIODS[days]?.when ?? `${DAYS[Number(days.at(-1))]}s`;
  return `${when} at ${hour.padStart(2, "0")}:${minute.padStart(2, "0")} (${zone})`;
}

export function titleOf({ cron }: Schedule): string {
  const days = AT_ONE_TIME.exec(cron)?.groups?.days;
  if (!days) return "Digest";
  return PERIODS[days]?.title ?? "Weekly digest";
}

function withUsualWords(text: string): string {
  return text
    .replace(TIME_FIRST, "$2 $1")
    .replace(/^each /, "every ")
    .replace(/^every ?day\b/, "daily")
    .replace(/^every (week|month)\b/, "$1ly")
    .replace(/^(every )?weekdays?\b/, "weekdays")
    .replace(/^(every )?(?=mon(?!th)|tue|wed|thu|fri|sat|sun)/, "weekly ");
}

function cronFor({ every, day, hour = "9", minute = "0", half }: Record<string, string | undefined>): string {
  const hours = Number(hour);
  if (hours > (half ? 12 : 23) || Number(minute) > 59) throw badSchedule("That is not a time of day.");
  const time = `${Number(minute)} ${half ? (hours % 12) + (half === "pm" ? 12 : 0) : hours}`;

  if (every !== "weekly") {
    if (day) throw notASchedule();
    if (every === "monthly") return `${time} 1 * *`;
    return `${time} * * ${every === "daily" ? "*" : "1-5"}`;
  }
  const weekday = DAYS.findIndex((name) => `${name.toLowerCase()}s`.startsWith(day ?? "monday"));
  if (weekday < 0) throw badSchedule(`"${day}" is not a day of the week.`);
  return `${time} * * ${weekday}`;
}

function checkCron(schedule: Schedule): void {
  const fields = schedule.cron.split(" ");
  // The parser also takes seconds, and "H" for a value that it picks anew each time.
  if (fields.length !== 5 || !/^[\d*]/.test(schedule.cron) || /\bH\b/.test(schedule.cron))
    throw notASchedule();
  if (!/^\d+$/.test(fields[0] ?? "")) {
    throw badSchedule("A digest runs at most once an hour, so a cron pattern must start with one minute.");
  }
  try {
    previousRun(schedule, nextRun(schedule, new Date()));
  } catch (error) {
    throw badSchedule(`That cron pattern names no time that I can find (${messageOf(error)}).`);
  }
}

const notASchedule = () => badSchedule("I can't read that schedule.");

function badSchedule(message: string): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_SCHEDULE",
    message,
    suggestion: 'Write it like "daily 09:00", "weekdays 5pm", "weekly friday 17:30" or "0 9,17 * * 1-5".',
  });
}

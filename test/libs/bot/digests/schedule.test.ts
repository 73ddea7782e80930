import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { describeSchedule, nextRun, parseSchedule } from "../../../../libs/bot/digests/index.ts";
import { matchTimeZones } from "../../../../libs/transcript/index.ts";

function runsFrom(text: string, zone: string, start: string, count: number, lateMs = 0): Date[] {
  const schedule = parseSchedule(text, zone);
  let time = new Date(start);
  return Array.from({ length: count }, () => (time = nextRun(schedule, new Date(time.getTime() + lateMs))));
}

describe("reading a schedule", () => {
  test.each([
    ["daily", undefined, "daily at 09:00 (UTC)"],
    ["Daily at 9:05", "europe/berlin", "daily at 09:05 (Europe/Berlin)"],
    ["daily 12am", "new york", "daily at 00:00 (America/New_York)"],
    ["weekdays 5 pm", "Asia/Kolkata", "weekdays at 17:00 (Asia/Kolkata)"],
    ["every day at 7pm", "UTC", "daily at 19:00 (UTC)"],
    ["every Tuesday", "UTC", "Tuesdays at 09:00 (UTC)"],
    ["Fridays at 17:30", "UTC", "Fridays at 17:30 (UTC)"],
    ["weekly", "utc", "Mondays at 09:00 (UTC)"],
    ["weekly at 12pm", "UTC", "Mondays at 12:00 (UTC)"],
    ["weekly on fri at 17:30", "UTC", "Fridays at 17:30 (UTC)"],
    ["weekly Sundays 8", "UTC", "Sundays at 08:00 (UTC)"],
    ["9am daily", "GMT", "daily at 09:00 (UTC)"],
    ["at 5:30 pm on fridays", "UTC-3", "Fridays at 17:30 (UTC-3)"],
    ["every week", "São Paulo", "Mondays at 09:00 (America/Sao_Paulo)"],
    ["every monday at 9", "GMT+5:30", "Mondays at 09:00 (Asia/Kolkata)"],
    ["hourly", "UTC+2", "hourly (UTC+2)"],
    ["monthly", "UTC", "monthly on the 1st at 09:00 (UTC)"],
    [" 0  9,17 * * MON-FRI ", "UTC", "cron 0 9,17 * * MON-FRI (UTC)"],
    ["0 9 29 2 *", "UTC", "cron 0 9 29 2 * (UTC)"],
  ])("%s in %s is %s", (text, zone, words) => {
    expect(describeSchedule(parseSchedule(text, zone))).toBe(words);
  });

  test.each([
    ["daily 24:00", /not a time of day/],
    ["daily 13pm", /not a time of day/],
    ["daily 9:60", /not a time of day/],
    ["weekly someday", /not a day of the week/],
    ["daily monday", /can't read/],
    ["whenever you feel like it", /can't read/],
    ["0 0 9 * * *", /can't read/],
    ["0 H * * *", /can't read/],
    ["*/5 * * * *", /at most once an hour/],
    ["0,30 9 * * *", /at most once an hour/],
    ["0 25 * * *", /names no time/],
    ["0 9 31 2 *", /names no time/],
    ["0 9 31 2,4 *", /names no time/],
  ])("refuses %s", (text, cause) => {
    expect(() => parseSchedule(text)).toThrow(cause);
  });

  test.each(["Mars/Olympus", "EST", "+02:00", " "])("refuses the time zone '%s'", (zone) => {
    expect(() => parseSchedule("daily", zone)).toThrow(/not a time zone/);
  });

  test("UTC+2 is east of Greenwich", () => {
    expect(runsFrom("daily 09:00", "UTC+2", "2025-01-01", 1)).toEqual([new Date("2025-01-01T07:00Z")]);
  });

  test("accepts every zone that it suggests", () => {
    expect(matchTimeZones("los ang")).toEqual(["America/Los_Angeles"]);
    for (const zone of matchTimeZones("europe/k")) expect(parseSchedule("daily", zone).timeZone).toBe(zone);
  });
});

describe("clock changes", () => {
  test("09:00 in Berlin stays 09:00", () => {
    expect(runsFrom("daily 09:00", "Europe/Berlin", "2026-03-28T00:00Z", 2)).toEqual(
      ["2026-03-28T08:00Z", "2026-03-29T07:00Z"].map((time) => new Date(time)),
    );
    expect(runsFrom("daily 09:00", "Europe/Berlin", "2026-10-24T00:00Z", 2)).toEqual(
      ["2026-10-24T07:00Z", "2026-10-25T08:00Z"].map((time) => new Date(time)),
    );
  });

  test("a daily digest runs once on each day, even at a time that is skipped or repeated", () => {
    const changes = [
      ["Europe/Berlin", "2026-03-26"],
      ["Europe/Berlin", "2026-10-22"],
      ["America/New_York", "2026-03-05"],
      ["America/New_York", "2026-10-29"],
      ["Australia/Lord_Howe", "2026-04-02"],
      ["Australia/Lord_Howe", "2026-10-01"],
      ["America/Santiago", "2026-04-02"],
      ["America/Santiago", "2026-09-03"],
    ] as const;
    const cases = fc.record({
      change: fc.constantFrom(...changes),
      time: fc.constantFrom("0:00", "0:30", "1:00", "1:45", "2:00", "2:15", "2:30", "3:00", "23:30"),
      lateMinutes: fc.constantFrom(0, 0.1, 20, 45, 70),
    });
    fc.assert(
      fc.property(cases, ({ change: [timeZone, start], time, lateMinutes }) => {
        const runs = runsFrom(`daily ${time}`, timeZone, start, 5, lateMinutes * 60_000);
        const days = runs.map((run) => Date.parse(run.toLocaleDateString("sv", { timeZone })) / 86_400_000);
        expect(days.map((day) => day - days[0]!)).toEqual([0, 1, 2, 3, 4]);
      }),
      { seed: 1, numRuns: 120 },
    );
  });
});

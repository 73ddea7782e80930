import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Failure } from "../../../libs/base/failure.ts";
import { parseSince } from "../../../libs/transcript/index.ts";

const now = new Date("2025-03-20T12:00Z");

test.each([
  ["2h", "2025-03-20T10:00Z"],
  [" 3D ", "2025-03-17T12:00Z"],
  ["1h30m", "2025-03-20T10:30Z"],
  ["1.5 hours ago", "2025-03-20T10:30Z"],
  ["an hour", "2025-03-20T11:00Z"],
  ["last week", "2025-03-13T12:00Z"],
  ["yesterday", "2025-03-19T00:00Z"],
  ["2025-03-01", "2025-03-01T00:00Z"],
  ["2025-03-01T18:00+02:00", "2025-03-01T16:00Z"],
  ["1 March 2025", "2025-03-01T00:00Z"],
  ["13/03/2025", "2025-03-13T00:00Z"],
  ["<t:1735689600:f>", "2025-01-01T00:00Z"],
  ["999y", "2015-01-01T00:00Z"],
])("reads %s", (typed, time) => {
  expect(parseSince(typed, now)).toMatchObject({ kind: "time", time: new Date(time) });
});

test("reads a message link, and the time in its id", () => {
  expect(parseSince("https://ptb.discord.com/channels/1/2/175928847299117063", now)).toEqual({
    kind: "message",
    guildId: "1",
    channelId: "2",
    messageId: "175928847299117063",
    time: new Date("2016-04-30T11:18:25.796Z"),
  });
});

test("reads “my last message”", () => {
  expect(parseSince("My last  message", now)).toEqual({ kind: "my-last-message" });
});

test.each([
  ["01/02/2025", "day or the month first"],
  ["2026-01-01", "in the future"],
  ["2025-02-30", "can't be read"],
  ["5", "can't be read"],
  ["h", "can't be read"],
  ["-2h", "can't be read"],
  ["2 fortnights", "can't be read"],
  ["", "can't be read"],
])("refuses %j", (typed, cause) => {
  expect(() => parseSince(typed, now)).toThrow(cause);
});

test.each(["Feb 29", "29th of February", "2/29"])("%s is the last leap day, in any year", (typed) => {
  for (const today of ["2026-12-21", "2027-11-01", "2028-02-28"])
    expect(parseSince(typed, new Date(today))).toMatchObject({ time: new Date("2024-02-29") });
});

describe("in Berlin, on Wednesday 5 February 2025 at 08:00", () => {
  const wednesday = new Date("2025-02-05T07:00Z");
  const read = (typed: string) => parseSince(typed, wednesday, "Europe/Berlin");

  test.each([
    ["Mar 14 10am", "2024-03-14T09:00Z"],
    ["Mar 14 at 10", "2024-03-14T09:00Z"],
    ["Mar 14 24", "2024-03-13T23:00Z"],
    ["July 4 10:30", "2024-07-04T08:30Z"],
    ["March 5", "2024-03-04T23:00Z"],
    ["Feb 29", "2024-02-28T23:00Z"],
    ["last monday", "2025-02-02T23:00Z"],
    ["last wednesday", "2025-01-28T23:00Z"],
    ["since thursday", "2025-01-29T23:00Z"],
    ["on friday at noon", "2025-01-31T11:00Z"],
    ["7am", "2025-02-05T06:00Z"],
    ["9am", "2025-02-04T08:00Z"],
    ["17:30", "2025-02-04T16:30Z"],
    ["9am EST", "2025-02-04T14:00Z"],
    ["yesterday 5pm", "2025-02-04T16:00Z"],
    ["this morning", "2025-02-05T05:00Z"],
    ["this afternoon", "2025-02-04T11:00Z"],
    ["last night", "2025-02-04T17:00Z"],
    ["two hours ago", "2025-02-05T05:00Z"],
    ["2025-01-31 6pm", "2025-01-31T17:00Z"],
    ["31/1", "2025-01-30T23:00Z"],
    ["1mo", "2025-01-06T07:00Z"],
  ])("%s is %s", (typed, time) => {
    expect(read(typed)).toMatchObject({ time: new Date(time) });
  });

  test.each([
    ["tomorrow", "in the future"],
    ["next friday", "in the future"],
    ["3/4 5pm", "day or the month first"],
    ["not monday", "can't be read"],
    ["monday to friday", "can't be read"],
  ])("refuses %s", (typed, cause) => {
    expect(() => read(typed)).toThrow(cause);
  });

  test("any text is a past time or a Failure", () => {
    const words =
      "last next this ago at on monday mar feb 29 31 0 9 12 99999 2024 am pm night noon h M years now est : / - + . 日".split(
        " ",
      );
    const phrase = fc.array(fc.tuple(fc.constantFrom(...words), fc.constantFrom(" ", "")), { maxLength: 6 });
    const texts = fc.oneof(
      phrase.map((parts) => parts.flat().join("")),
      fc.string({ unit: "binary" }),
    );
    const property = fc.property(texts, (typed) => {
      let since;
      try {
        since = read(typed);
      } catch (error) {
        return error instanceof Failure;
      }
      return since.kind !== "time" || (since.time <= wednesday && since.time <= since.last);
    });
    expect(fc.check(property, { seed: 14, numRuns: 1500 }).counterexample).toBeNull();
  });
});

import { expect, test } from "vitest";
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

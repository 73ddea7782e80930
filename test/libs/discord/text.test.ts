import { expect, test } from "vitest";
import { compareIds, escapeText, snowflakeAt, timeOf } from "../../../libs/discord/index.ts";

test.each([
  [
    "**bold** _it_ ~~no~~ ||spoiler|| `code`",
    "\\*\\*bold\\*\\* \\_it\\_ \\~\\~no\\~\\~ \\|\\|spoiler\\|\\| \\`code\\`",
  ],
  ["[free](https://example.com)", "\\[free\\](https\\://example.com)"],
  ["@everyone <@&1>", "\\@everyone \\<\\@&1\\>"],
  ["# one\n-# two\u0000\u202E", "\\# one -# two"],
  ["1. first", "1\\. first"],
  ["café 日本語 👩‍👩‍👧, 1.5", "café 日本語 👩‍👩‍👧, 1.5"],
])("%j stays text", (typed, escaped) => {
  expect(escapeText(typed)).toBe(escaped);
});

test("ids and times convert both ways, and ids of different lengths keep their order", () => {
  const time = new Date("2016-04-30T11:18:25.796Z");
  expect(timeOf("175928847299117063")).toEqual(time);
  expect(timeOf(snowflakeAt(time))).toEqual(time);
  expect(snowflakeAt(new Date(0))).toBe("0");
  expect(["1000", "999", "1001"].sort(compareIds)).toEqual(["999", "1000", "1001"]);
});

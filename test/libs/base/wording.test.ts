import { expect, test } from "vitest";
import { clip, count, describeCost } from "../../../libs/base/wording.ts";

test("counts are grouped, and take the right noun", () => {
  expect([0, 1, 999, 1_234_567].map((number) => count(number, "person", "people"))).toEqual([
    "0 people",
    "1 person",
    "999 people",
    "1,234,567 people",
  ]);
});

test.each([
  [null, "price unknown"],
  [0, "$0.00"],
  [0.0000005, "under $0.000001"],
  [0.000123, "$0.00012"],
  [0.0999, "$0.10"],
  [12.345, "$12.35"],
])("a cost of %s reads %s", (usd, words) => {
  expect(describeCost(usd)).toBe(words);
});

test.each([
  ["short", 5, "short"],
  ["longer", 5, "long…"],
  ["ab👩‍👩‍👧cd", 8, "ab…"],
  ["cafe\u0301 noir", 5, "caf…"],
])("clipping %j to %i cuts no character in two", (text, maxLength, clipped) => {
  expect(clip(text, maxLength)).toBe(clipped);
});

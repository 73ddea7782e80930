import fc from "fast-check";
import { expect, test } from "vitest";
import { parseTimeZone } from "../../../libs/transcript/index.ts";
import { readWrittenDate } from "../../../libs/transcript/time/written-date.ts";

function timeOf(written: string, timeZone?: string) {
  const date = readWrittenDate(written, timeZone);
  return date && new Date(date.dmy ?? date.mdy ?? NaN).toISOString().slice(0, 16);
}

test.each([
  "20/03/2025 2:10 PTG",
  "20/03/2025 2:10 CH",
  "٢٠\u200F/٠٣\u200F/٢٠٢٥ ٢:١٠ م",
  "20/9/1446 بعد الهجرة 2:10 م",
  "۱۴۰۳/۱۲/۳۰ ۱۴:۱۰",
  "20/3/2568 14:10",
  "20/3/68 14:10",
  "2025年3月20日下午2:10",
  "20.03.2025 г. 14:10",
  "20 de marzo de 2025 14:10",
  "20-Mär-25 02:10 PM",
  "3/20/2025 3:10 PM +01:00",
])("reads %s", (written) => {
  expect(timeOf(written)).toBe("2025-03-20T14:10");
});

test.each(["20/03/2025 2:10 вечерком", "20/03/2025 14:10 PST", "1404/12/30 10:00"])(
  "doesn't guess at %s",
  (written) => {
    expect(timeOf(written)).toBeUndefined();
  },
);

test.each([
  ["2025-01-15 12:00", "2025-01-15T11:00"],
  ["2025-03-30 03:00", "2025-03-30T01:00"],
  ["2025-10-26 02:30", "2025-10-26T00:30"],
  ["2025-10-26 03:00", "2025-10-26T02:00"],
  ["2025-07-15 12:00 UTC", "2025-07-15T12:00"],
])("in Berlin, %s is %s UTC", (written, utc) => {
  expect(timeOf(written, parseTimeZone("europe/berlin"))).toBe(utc);
});

test("names a zone that doesn't exist", () => {
  expect(() => parseTimeZone("Mars/Olympus")).toThrow('"Mars/Olympus" is not a time zone');
});

test("reads any minute as these locales write it", () => {
  const style = {
    year: "numeric",
    month: "numeric",
    day: "numeric",
    hour: "numeric",
    minute: "2-digit",
  } as const;
  const formats = "en-US en-GB de fi fr-CA es-MX el bg hu ar-EG fa ps th ms vi bn mr my ja ko zh-TW am sq"
    .split(" ")
    .map((locale) => new Intl.DateTimeFormat(locale, { ...style, timeZone: "UTC" }));
  const minutes = fc.integer({ min: Date.UTC(2015, 4) / 60_000, max: Date.UTC(2045, 0) / 60_000 });
  const property = fc.property(fc.constantFrom(...formats), minutes, (format, minute) => {
    const written = format.format(minute * 60_000);
    const date = readWrittenDate(written);
    expect([date?.dmy, date?.mdy], written).toContain(minute * 60_000);
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

test("any text is a real time, or no date", () => {
  const piece = fc.oneof(
    fc.nat(9999).map(String),
    fc.nat(31).map(String),
    fc.constantFrom(..."/-.: T+Zم٣年".split(""), "pm", "mar", " 10:30", "1/2/", "constructor"),
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  const property = fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
    const date = readWrittenDate(pieces.join(""), "Asia/Tehran");
    expect(date && new Date(date.dmy ?? date.mdy ?? NaN).getTime()).not.toBeNaN();
  });
  fc.assert(property, { seed: 2, numRuns: 3000 });
});

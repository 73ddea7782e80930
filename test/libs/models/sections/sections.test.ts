import fc from "fast-check";
import { expect, test } from "vitest";
import {
  findCoverageFaults,
  runSideBySide,
  splitIntoSections,
  splitText,
} from "../../../../libs/models/sections/index.ts";

const seeded = { seed: 5, numRuns: 200 };

test("sections hold every unit once, in order, within the budget", () => {
  const unit = fc.record({ size: fc.nat(60), pause: fc.nat(5) });
  fc.assert(
    fc.property(
      fc.array(unit, { maxLength: 80, size: "max" }),
      fc.integer({ min: 1, max: 300 }),
      (units, budget) => {
        const groups = splitIntoSections(units, budget).map(({ start, end }) => units.slice(start, end));
        expect(groups.flat()).toEqual(units);
        const isOver = (group: typeof units) => group.reduce((sum, { size }) => sum + size, 0) > budget;
        expect(groups.filter((group) => group.length > 1 && isOver(group))).toEqual([]);
      },
    ),
    seeded,
  );
});

test("a section ends at the longest pause near an even share", () => {
  const pauses: Record<number, number> = { 3: 900, 44: 500, 52: 100 };
  const units = Array.from({ length: 100 }, (_, index) => ({ size: 1, pause: pauses[index] ?? 1 }));
  expect(splitIntoSections(units, 90)).toEqual([
    { start: 0, end: 44 },
    { start: 44, end: 100 },
  ]);
});

test("finds gaps, overlaps and sections outside the input", () => {
  const sections = [
    { start: 4, end: 8 },
    { start: 1, end: 5 },
    { start: 9, end: 12 },
  ];
  expect(findCoverageFaults(sections, 10)).toEqual([
    { kind: "gap", start: 0, end: 1 },
    { kind: "overlap", start: 4, end: 5 },
    { kind: "outside", start: 9, end: 12 },
    { kind: "gap", start: 8, end: 9 },
  ]);
  expect(findCoverageFaults([], 2)).toEqual([{ kind: "gap", start: 0, end: 2 }]);
});

test("pieces of a text join back into it, and cut no character in two", () => {
  fc.assert(
    fc.property(
      fc.string({ unit: "binary", maxLength: 100, size: "max" }),
      fc.integer({ min: 2, max: 30 }),
      (text, limit) => {
        const pieces = splitText(text, limit);
        expect(pieces.join("")).toBe(text);
        expect(pieces.filter((piece) => piece.length > limit || !piece.isWellFormed())).toEqual([]);
      },
    ),
    seeded,
  );
  expect(splitText("One two three. Four five six", 22)).toEqual(["One two three. ", "Four five six"]);
});

test("works side by side, and gives results in order", async () => {
  const finish: (() => void)[] = [];
  const results = runSideBySide(
    ["a", "b"],
    (item) => new Promise((resolve) => finish.push(() => resolve(item))),
  );
  await expect.poll(() => finish).toHaveLength(2);
  for (const done of finish.toReversed()) done();
  expect(await results).toEqual(["a", "b"]);
});

test("after a failure, lets running work finish and starts no more", async () => {
  const finished: string[] = [];
  const work = async (item: string) => {
    if (item === "bad") throw new Error("failed");
    await new Promise(setImmediate);
    finished.push(item);
  };
  await expect(runSideBySide(["slow", "bad", "later"], work, { concurrency: 2 })).rejects.toThrow("failed");
  expect(finished).toEqual(["slow"]);
});

import { expect, test } from "vitest";
import { flagsFor } from "../../../apps/cli/start/memory.ts";

test.each([
  [512, false, 25, true],
  [1024, false, 25, false],
  [2048, false, 50, false],
  [16_384, false, 150, false],
  [16_384, true, 25, true],
])("given %i MB (for every role: %s), the heap grows by %i per cent", (megabytes, all, percent, isSmall) => {
  const flags = flagsFor(megabytes * 2 ** 20, all);
  expect(flags).toContain(`--heap-growing-percent=${percent}`);
  expect(flags.includes("--optimize-for-size")).toBe(isSmall);
});

import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { guildbrief } from "../../support/binary.ts";

const EXPORT = fileURLToPath(new URL("../../fixtures/exports/releases.json", import.meta.url));

test("quotes the answer with no model, in the JSON of summarize", async () => {
  const { code, stdout } = await guildbrief(["ask", "When do we ship?", EXPORT, "--format", "json"]);
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    result: {
      model: "extractive",
      message_count: 4,
      text: expect.stringMatching(/ship on Monday.*discord\.com/),
    },
    provenance: { model: "extractive" },
  });
});

test("says when the chat has no answer, and how it read a typed time", async () => {
  const range = ["--since", "Mar 1 2025 10am", "--timezone", "UTC+2"];
  const { stdout } = await guildbrief(["ask", "Who feeds the zebra?", EXPORT, ...range]);
  expect(stdout).toContain("doesn't seem to answer that");
  expect(stdout).toContain("Asked for: since 2025-03-01 10:00 (UTC+2).");
});

import { describe, expect, test } from "vitest";
import { explainPrompts, previewPrompts, reviewSnapshot, TASKS } from "../../../libs/prompts/index.ts";
import { prompts, snapshotOf } from "../../support/prompt-files.ts";

const summaryPrompts = { PATH: "all.md", ...prompts("all.md", "user/default.md") };

describe.each(TASKS)("the prompts for %s", (task) => {
  test("are the built-in ones, whatever a server's summaries use", () => {
    const resolution = explainPrompts(snapshotOf(summaryPrompts), { task });
    expect(resolution).toMatchObject({ system: { source: "built-in" }, user: { source: "built-in" } });
    expect(resolution.tried).toMatchObject([{ route: `system/${task}.md`, outcome: "missing" }]);
    expect(previewPrompts(resolution).system).not.toContain("You summarize");
  });

  test.each(["v1", "v2"])("are replaced by one file in %s, which summaries don't use", (version) => {
    const path = `system/${task}.md`;
    const snapshot = snapshotOf({ "schema-version": version, ...summaryPrompts, ...prompts(path) });
    expect(explainPrompts(snapshot, { task }).system.path).toBe(path);
    expect(explainPrompts(snapshot, {}).system.path).toBe("all.md");
    expect(reviewSnapshot(snapshot)).toEqual([]);
  });
});

import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../../libs/base/installation.ts";
import { type PromptContext, reviewSnapshot } from "../../../libs/prompts/index.ts";
import { snapshotOf, systemPath } from "../../support/prompt-files.ts";

function template(name: string) {
  const root = packagePath("examples", name);
  const paths = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((path) =>
    statSync(join(root, path)).isFile(),
  );
  return snapshotOf(
    Object.fromEntries(paths.map((path) => [path.replaceAll(sep, "/"), readFileSync(join(root, path))])),
  );
}

test.each<[string, PromptContext, string]>([
  ["default", { conversation: "moderation" }, "categories/moderation/system.md"],
  ["technical", { channel: "🚨・incident-42", type: "brief" }, "prompts/incident.yaml"],
  ["support", { role: "Support Team", perspective: "docs" }, "perspectives/docs.md"],
  ["gaming", { channel: "🎮・LFG" }, "prompts/groups.yaml"],
])("the %s template has no warning, and routes as its README says", (name, context, path) => {
  const snapshot = template(name);
  expect(reviewSnapshot(snapshot)).toEqual([]);
  expect(systemPath(snapshot, context)).toBe(path);
});

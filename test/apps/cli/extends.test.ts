import { afterAll, expect, test } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { guildbrief, tempFolder } from "../../support/binary.ts";

const github = await startGitHub();
afterAll(() => github.close());
const { env } = github;

github.createRepository("acme/house-style", {
  files: {
    "schema-version": "v1",
    "system/default.md": "Write about {var.product} for {var.team}.",
    "variables.yaml": "product: Heron\nteam: everyone",
  },
});

test("resolve follows a folder's parent, and --var overrules its defaults", async () => {
  const cwd = tempFolder({ extends: "acme/house-style", "user/default.md": "The child's." });
  const { stdout } = await guildbrief(["resolve", "--prompts", ".", "--var", "team=a=b"], { cwd, env });
  expect(stdout).toContain("Write about Heron for a=b.");
  expect(stdout).toContain("The child's.");
  expect(stdout).not.toContain("Asks for");
});

test("validate names a variable that the child's defaults leave out", async () => {
  const cwd = tempFolder({ extends: "acme/house-style", "variables.yaml": "team: support" });
  const { stdout } = await guildbrief(["validate"], { cwd, env });
  expect(stdout).toMatch(/warning.*product/);
});

test("validate refuses a parent that is missing", async () => {
  const cwd = tempFolder({ extends: "acme/missing" });
  const { code, stdout } = await guildbrief(["validate"], { cwd, env });
  expect([code, stdout]).toEqual([1, expect.stringContaining("The parent can't be used")]);
});

import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { packagePath } from "../../../libs/base/installation.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { startModel } from "../../stand-ins/model/index.ts";
import { guildbrief, tempFolder } from "../../support/binary.ts";

const model = await startModel();
afterAll(() => model.close());

const FILES = {
  "schema-version": "v2",
  "channels/help/system.md": "Say who is still waiting for an answer, and what they asked for.",
  "evals/help.txt": "[2025-03-20 09:00] heron: I am still waiting for a refund.",
  "evals/help.yaml": `tests:
    - description: names | who waits
      transcript: evals/help.txt
      context: { channel: help }
      assert: [{ type: route, value: channels/help/system.md }, { type: icontains, value: heron }]`,
};

test("--against shows both versions, --repeat pays each time, and a failure exits with 1", async () => {
  const cwd = tempFolder(FILES);
  const git = (...args: string[]) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], { cwd });
  git("init", "-q");
  git("add", ".");
  git("commit", "-qm", "First");
  writeFileSync(join(cwd, "channels/help/system.md"), "Name nobody.");
  model.reset();
  model.next("Someone waits [m1]", "Heron waits [m1]", "Heron waits [m1]", "Heron waits [m1]");

  const env = { ...model.env, GITHUB_STEP_SUMMARY: join(cwd, "summary") };
  const { code, stdout } = await guildbrief(["eval", "--against", "HEAD", "--repeat", "2"], { cwd, env });
  expect(stdout).toMatch(/passed \(2\/2\) +failed \(1\/2\)[^]*Heron waits.* {2}Someone waits/);
  expect([code, model.requests.length]).toEqual([1, 4]);
  expect(readFileSync(env.GITHUB_STEP_SUMMARY, "utf8")).toContain("| names \\| who waits | passed (2/2) |");
});

test("--dry-run prices a GitHub repository's evals, and calls no model", async () => {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  const { url } = github.createRepository("acme/prompts", { files: FILES });
  model.reset();
  const { json } = await guildbrief(["eval", url, "--dry-run", "--api"], {
    env: { ...model.env, ...github.env },
  });
  expect(json().result.estimate.cost_usd).toBeGreaterThan(0);
  expect(model.requests).toEqual([]);
});

test("a run with no tests fails, and validate checks the files", async () => {
  expect(await guildbrief(["eval"])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("Nothing ran"),
  });
  const { code, stdout } = await guildbrief([
    "validate",
    tempFolder({ ...FILES, "evals/help.txt": "Hello" }),
  ]);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^evals\/help.txt:1: error/)]);
});

test("the workflow says what to do when GUILDBRIEF_PACKAGE isn't set", () => {
  const { steps } = parse(readFileSync(packagePath("examples/validate.yml"), "utf8")).jobs.validate;
  const script = steps.find((step: { run?: string }) => step.run).run;
  const { status, stderr } = spawnSync("/bin/sh", ["-ec", script], {
    env: { PATH: "", GUILDBRIEF_PACKAGE: "" },
  });
  expect(status).not.toBe(0);
  expect(String(stderr)).toContain("Set a repository variable");
});

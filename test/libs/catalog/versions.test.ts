import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { isolatedEnv } from "../../support/environment.ts";
import { catalogIn, promptFile } from "./support.ts";

test("a folder's prompts have their Git versions, even once they are deleted", async () => {
  const home = tempFolder({
    "w/.guildbrief/prompts/a.md": "First.",
    "w/.guildbrief/prompts/gone.md": "Gone.",
  });
  const cwd = join(home, "w");
  const identity = ["-c", "user.name=Tester", "-c", "user.email=tester@example.com"];
  const git = (...args: string[]) =>
    execFileSync("git", [...identity, ...args], { cwd, env: isolatedEnv(home), stdio: "pipe" });
  git("init");
  git("add", ".");
  git("commit", "-m", "Start");
  writeFileSync(join(cwd, ".guildbrief/prompts/a.md"), "Second.");
  rmSync(join(cwd, ".guildbrief/prompts/gone.md"));
  git("commit", "-am", "Reword");

  const catalog = await catalogIn(home, { cwd });
  await catalog.load();
  const { versions } = await catalog.history("a", 10);
  expect(versions.map(({ subject }) => subject)).toEqual(["Reword", "Start"]);
  const earlier = await catalog.find(`a@${versions[1]!.commit.slice(0, 8)}`);
  expect([earlier.body(), earlier.origin.commit]).toEqual(["First.", versions[1]!.commit]);
  expect((await catalog.find("gone@HEAD~1")).body()).toBe("Gone.");
  await expect(catalog.find("gone@HEAD")).rejects.toMatchObject({ code: "PROMPT_NOT_FOUND" });
  await expect(catalog.find("a@nowhere")).rejects.toMatchObject({ code: "REF_NOT_FOUND" });
  await expect(catalog.history("translate", 10)).rejects.toMatchObject({ code: "NO_HISTORY" });

  // Every commit that is listed can be run.
  git("mv", ".guildbrief/prompts/a.md", ".guildbrief/prompts/b.md");
  git("commit", "-m", "Rename");
  await catalog.load();
  expect((await catalog.history("b", 10)).versions).toMatchObject([{ subject: "Rename" }]);
});

test("a catalog on GitHub is cached, refreshed conditionally, versioned and usable offline", async () => {
  const github = await startGitHub();
  onTestFinished(() => github.close());
  const repository = github.createRepository("acme/prompts", { files: { "a.md": "First." } });
  repository.tag("v1");
  repository.commit(
    { "a.md": promptFile("schema_ref: s.json", "Second."), "s.json": '{"title": "S"}' },
    { message: "Reword" },
  );
  const home = tempFolder();
  const open = () => catalogIn(home, { location: "https://github.com/acme/prompts", env: github.env });

  const catalog = await open();
  await catalog.load();
  expect((await catalog.find("a")).origin).toMatchObject({
    repository: "acme/prompts",
    commit: repository.head(),
  });
  expect((await catalog.find("a@v1")).body()).toBe("First.");
  expect((await catalog.history("a", 10)).versions[0]).toMatchObject({ subject: "Reword" });

  github.clearRequests();
  await catalog.load({ foldersOnly: true });
  await (await open()).load();
  expect(github.requests.map(({ status }) => status)).toEqual([304]);

  github.fail({ status: 503 });
  const offline = await open();
  const { prompts, warnings } = await offline.load();
  expect(warnings).toHaveLength(1);
  expect((await offline.contractOf(prompts[0]!))?.schema).toEqual({ title: "S" });
});

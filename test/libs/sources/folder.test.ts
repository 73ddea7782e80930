import { execFileSync } from "node:child_process";
import { rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isRemote, openSource } from "../../../libs/sources/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { markdown, textsOf } from "./support.ts";

test("reads the selected files, and tells when they change", async () => {
  const folder = tempFolder({
    "b/é.md": "B",
    "a.md": "A",
    "a.png": "",
    ".git/x.md": "",
    "node_modules/x.md": "",
  });
  const source = openSource(folder, { select: markdown });

  const first = await source.read();
  expect(Object.entries(textsOf(first))).toEqual([
    ["a.md", "A"],
    ["b/é.md", "B"],
  ]);
  expect(first).toMatchObject({ origin: { kind: "folder", path: folder }, changed: true, warnings: [] });

  writeFileSync(join(folder, "a.png"), "not selected");
  expect((await source.read()).changed).toBe(false);
  writeFileSync(join(folder, "a.md"), "A2");
  expect((await source.read()).changed).toBe(true);
  rmSync(join(folder, "a.md"));
  expect((await source.read()).changed).toBe(true);
});

test("follows no link, to a file or a folder", async () => {
  const outside = tempFolder({ "secret.md": "Secret." });
  const folder = tempFolder();
  symlinkSync(join(outside, "secret.md"), join(folder, "link.md"));
  symlinkSync(outside, join(folder, "linked"));
  symlinkSync(".", join(folder, "loop"));

  const reading = await openSource(folder, { select: markdown }).read();
  expect(reading.files).toMatchObject([{ path: "link.md", symlink: true }]);
  expect(textsOf(reading)).toEqual({ "link.md": join(outside, "secret.md") });
});

test("a file that vanishes in mid-read is a warning", async () => {
  const folder = tempFolder({ "a.md": "A", "b.md": "B" });
  const select = () => {
    rmSync(join(folder, "a.md"));
    return ["a.md", "b.md"];
  };

  const reading = await openSource(folder, { select }).read();
  expect(textsOf(reading)).toEqual({ "b.md": "B" });
  expect(reading.warnings).toEqual([
    "a.md was skipped, because it can't be read (no such file or directory).",
  ]);
});

test("refuses what is missing, not a folder, or too large", async () => {
  const cwd = tempFolder({ "a.md": "" });
  const read = (location: string) => openSource(location, { select: markdown, cwd }).read();
  truncateSync(join(cwd, "a.md"), 201 * 2 ** 20);

  await expect(read("acme/prompts")).rejects.toMatchObject({
    code: "FOLDER_NOT_FOUND",
    suggestion: expect.stringContaining("github.com/acme/prompts"),
  });
  await expect(read("a.md")).rejects.toThrow("a.md is a file, not a folder.");
  await expect(read(".")).rejects.toMatchObject({ code: "FOLDER_TOO_LARGE" });
});

test("tells an address from a path", () => {
  const addresses = [
    "https://github.com/a/b",
    "git@github.com:a/b.git",
    "GitHub.com/a/b",
    "https://gitlab.com/a/b",
  ];
  const paths = ["a/b", ".", "./github.com/a/b", "C:\\prompts", "C://prompts", "my.prompts/a"];
  expect([...addresses, ...paths].filter(isRemote)).toEqual(addresses);
});

test("reads a folder as it was at a Git ref, and a file's history", async () => {
  const root = tempFolder({
    "prompts/é [1].md": "One\n\ntwo\n",
    "prompts/empty.md": "",
    "outside.md": "No.",
  });
  const identity = ["-c", "user.name=Tester", "-c", "user.email=tester@example.invalid"];
  const git = (...args: string[]) =>
    String(
      execFileSync("git", [...identity, ...args], { cwd: root, env: { PATH: process.env.PATH } }),
    ).trim();
  const open = (ref?: string) => openSource("prompts", { select: markdown, cwd: root, ref });
  git("init", "--quiet", "--initial-branch=main");
  git("add", ".");
  git("commit", "--message=First");
  git("tag", "--annotate", "--message=Release", "v1");
  writeFileSync(join(root, "prompts/é [1].md"), "Three");
  git("commit", "--all", "--message=Second");

  const reading = await open("v1").read();
  expect(textsOf(reading)).toEqual({ "é [1].md": "One\n\ntwo\n", "empty.md": "" });
  expect(reading.origin.commit).toBe(git("rev-parse", "HEAD~1"));
  expect(await open().history("é [1].md")).toMatchObject([
    { subject: "Second", author: "Tester" },
    { subject: "First", commit: reading.origin.commit },
  ]);
  await expect(open("--help").read()).rejects.toMatchObject({ code: "REF_NOT_FOUND" });
  await expect(openSource(tempFolder(), { select: markdown }).history("a.md")).rejects.toMatchObject({
    code: "GIT_FAILED",
  });
});

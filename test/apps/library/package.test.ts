import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../../libs/base/installation.ts";
import { startGitHub } from "../../stand-ins/github/index.ts";
import { tempFolder } from "../../support/binary.ts";
import { isolatedEnv } from "../../support/environment.ts";

const RECORDER = `
  import { appendFileSync } from "node:fs";
  export function load(url, context, next) {
    appendFileSync("loaded.txt", url + "\\n");
    return next(url, context);
  }`;

const BOT = `
  import { register } from "node:module";
  register("./recorder.mjs", import.meta.url);
  const { loadPrompts } = await import("guildbrief");
  const prompts = await loadPrompts("github.com/acme/prompts", { apiUrl: process.env.GITHUB_API_URL });
  console.log(prompts.resolve({ channel: "help" }).system.text);`;

test("another bot imports the package by name, loads no Discord or database code, and exits by itself", async () => {
  const hub = await startGitHub();
  onTestFinished(() => hub.close());
  hub.createRepository("acme/prompts", {
    files: { "schema-version": "v1", "system/default.md": "In {channel}." },
  });
  const cwd = tempFolder({ "recorder.mjs": RECORDER, "bot.mjs": BOT });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(packagePath(), join(cwd, "node_modules/guildbrief"), "junction");

  const env = { ...isolatedEnv(cwd), ...hub.env };
  const { stdout } = await promisify(execFile)(process.execPath, ["bot.mjs"], { cwd, env });
  expect(stdout).toBe("In help.\n");

  const loaded = readFileSync(join(cwd, "loaded.txt"), "utf8");
  const names = (pattern: RegExp) =>
    [...new Set([...loaded.matchAll(pattern)].map((match) => match[1]!))].sort();
  const libs = names(/\/dist\/libs\/(\w+)/g);
  expect(libs).toContain("prompts");
  expect(libs.filter((name) => /discord|store|cluster|hosting|config|environment/.test(name))).toEqual([]);
  const packages = names(/.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/g);
  expect(packages).toContain("@octokit/rest");
  expect(packages.filter((name) => /discord|prisma|^pg|postgres|redis|bull|fastify/.test(name))).toEqual([]);
});

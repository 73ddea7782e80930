import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { guildbrief, tempFolder } from "../../support/binary.ts";
import { binaryPath, isolatedEnv } from "../../support/environment.ts";

test.runIf(existsSync("/dev/full")).each([
  ['"$@" > /dev/full', "The result can't be written: no space left on device."],
  ['mkdir gone && cd gone && rmdir ../gone && "$@"', "The working folder can't be used: no such file"],
])("%s fails with one plain line", (script, cause) => {
  const home = tempFolder();
  const { status, stderr } = spawnSync("sh", ["-c", script, "sh", process.execPath, binaryPath, "version"], {
    cwd: home,
    env: isolatedEnv(home),
    encoding: "utf8",
  });
  expect([status, ...stderr.trim().split("\n")]).toEqual([5, expect.stringContaining(cause)]);
});

test.each([
  [["list", "--prompts", ""], "The value of --prompts is empty."],
  [["init", ""], "An argument is empty."],
  [["help", "sumarize"], `Unknown command 'sumarize'. See "guildbrief --help".`],
  [["config", "sho"], 'See "guildbrief config --help".'],
])("refuses %j", async (args, cause) => {
  expect(await guildbrief(args)).toMatchObject({ code: 5, stderr: expect.stringContaining(cause) });
});

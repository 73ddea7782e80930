import { execFile } from "node:child_process";
import { chmodSync, readdirSync } from "node:fs";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packagePath } from "../../libs/base/installation.ts";
import { tempFolder } from "../support/binary.ts";
import { isolatedEnv } from "../support/environment.ts";

test("the demo summarizes its conversation, says that it is a demo, and leaves no data behind", async () => {
  const folder = tempFolder();
  // As root, Postgres runs as another user, who must be able to reach its folder.
  chmodSync(folder, 0o777);
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["--import", "tsx", "scripts/demo/main.ts"],
    {
      cwd: packagePath(),
      env: { ...isolatedEnv(folder), TMPDIR: folder },
    },
  );

  const summary = stdout.slice(stdout.indexOf("/summarize since:1d"));
  expect(stdout).toContain("This is a demo");
  expect(summary).toContain("Summary of #release-planning");
  expect(summary).toContain("we release 1.4 next Tuesday");
  expect(summary).not.toContain("](");
  expect(summary).toMatch(/prompts\/\S+ at [0-9a-f]{7}/);
  expect(readdirSync(folder).filter((name) => name.startsWith("guildbrief-demo"))).toEqual([]);
});

import { execFile } from "node:child_process";
import { chmodSync, readdirSync } from "node:fs";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../libs/base/installation.ts";
import { startModel } from "../stand-ins/model/index.ts";
import { tempFolder } from "../support/binary.ts";
import { isolatedEnv } from "../support/environment.ts";

test("the demo shows a push going live and one refused, uses no model unasked, and leaves no data", async () => {
  const model = await startModel();
  onTestFinished(() => model.close());
  const folder = tempFolder();
  // As root, Postgres runs as another user, who must be able to reach its folder.
  chmodSync(folder, 0o777);
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["--import", "tsx", "scripts/demo/main.ts"],
    {
      cwd: packagePath(),
      env: { ...isolatedEnv(folder), ...model.env, TMPDIR: folder },
    },
  );

  const summary = stdout.slice(stdout.indexOf("/summarize since:1d"));
  expect(stdout).toContain("This is a demo");
  expect(summary).toContain("Brief summary of #release-planning");
  expect(summary).toContain("we release 1.4 next Tuesday");
  expect(summary).not.toContain("](");
  expect(summary).toContain("No prompt was used");
  expect(stdout).toMatch(/was live[^]*chanel[^]*would be sent[^]*Write #release-planning up as/);
  expect(stdout).toMatch(/\/ask[^]*Eleven reports[^]*\/catchup[^]*Summarize from here[^]*exclude/);
  expect(stdout).not.toContain("salary");
  expect(model.count).toBe(0);
  expect(readdirSync(folder).filter((name) => name.startsWith("guildbrief-demo"))).toEqual([]);
});

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { packagePath } from "../libs/base/installation.ts";
import { binaryPath, isolatedEnv } from "../test/support/environment.ts";
import { median, timed } from "./statistics.ts";

const ROUNDS = 15;

const COMMANDS = {
  bare_node_ms: ["-e", "0"],
  version_ms: [binaryPath, "version"],
  resolve_ms: [binaryPath, "resolve", "--prompts", packagePath("examples/default")],
  validate_ms: [binaryPath, "validate", packagePath("examples/default")],
};

export async function measureStartUp() {
  const figures: Record<string, number> = {};
  for (const [name, args] of Object.entries(COMMANDS)) {
    const run = () =>
      assert.equal(
        spawnSync(process.execPath, args, { cwd: tmpdir(), env: isolatedEnv(tmpdir()) }).status,
        0,
      );
    const times = [];
    for (let round = 0; round < ROUNDS; round++) times.push(await timed(run));
    figures[name] = median(times);
  }
  return figures;
}

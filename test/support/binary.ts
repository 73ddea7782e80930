import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { binaryPath, isolatedEnv } from "./environment.ts";
import { writeFiles } from "./write-files.ts";

/** A folder that is removed when the test ends, holding `files`. */
export function tempFolder(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "guildbrief-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export interface RunOptions {
  cwd?: string;
  /** The user's home, for runs that must share a configuration or a cache. */
  home?: string;
  env?: Record<string, string | undefined>;
  stdin?: string | Uint8Array;
}

/** Runs the built binary to its end, in an empty folder and with an empty home unless told otherwise. */
export async function guildbrief(
  args: string[],
  { home = tempFolder(), cwd = home, env, stdin }: RunOptions = {},
) {
  const child = spawn(process.execPath, [binaryPath, ...args], {
    cwd,
    env: { ...isolatedEnv(home), ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  // A command that refuses its arguments exits without reading its input.
  child.stdin.on("error", () => {}).end(stdin);
  let stdout = "";
  let stderr = "";
  child.stdout.setEncoding("utf8").on("data", (chunk) => (stdout += chunk));
  child.stderr.setEncoding("utf8").on("data", (chunk) => (stderr += chunk));
  const code = await new Promise<number | null>((resolve) => child.on("close", resolve));
  return { code, stdout, stderr, json: () => JSON.parse(stdout) };
}

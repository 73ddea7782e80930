import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import type { Environment } from "../../../../libs/config/environment/index.ts";
import { codeOf, Failure, messageOf } from "../../../../libs/base/failure.ts";
import { type Launcher, notFound } from "./launcher.ts";

const GRACE_MS = 3_000;
const MAX_OUTPUT_MB = 100;

interface ProcessOptions {
  cwd: string;
  env: Environment;
  signal?: AbortSignal | undefined;
  onStderr: (line: string) => void;
}

export interface Exit {
  /** Null when a signal ended the process. */
  code: number | null;
  stdout: string;
}

/** Once `signal` aborts, it rejects with its reason, but only after the process has gone. */
export async function runProcess(
  [program, ...args]: Launcher,
  { cwd, env, signal, onStderr }: ProcessOptions,
): Promise<Exit> {
  signal?.throwIfAborted();
  const child = spawn(program, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"], windowsHide: true });

  let force: NodeJS.Timeout | undefined;
  const stop = () => {
    child.kill("SIGTERM");
    force ??= setTimeout(() => {
      child.kill("SIGKILL");
      // A wrapper script's own child may still hold the pipes.
      child.stdout.destroy();
      child.stderr.destroy();
    }, GRACE_MS);
  };
  signal?.addEventListener("abort", stop);

  let stdout = "";
  const isFlooded = () => stdout.length > MAX_OUTPUT_MB * 2 ** 20;
  child.stdout.setEncoding("utf8").on("data", (chunk: string) => {
    if (isFlooded()) stop();
    else stdout += chunk;
  });
  createInterface(child.stderr).on("line", onStderr);

  try {
    await once(child, "close");
  } catch (error) {
    throw notFound(`${program} can't be started (${codeOf(error) ?? messageOf(error)}).`);
  } finally {
    clearTimeout(force);
    signal?.removeEventListener("abort", stop);
  }
  signal?.throwIfAborted();
  if (isFlooded()) throw flood();
  return { code: child.exitCode, stdout };
}

function flood(): Failure {
  return new Failure({
    kind: "policy",
    code: "CLI_OUTPUT_TOO_LARGE",
    message: `guildbrief printed more than ${MAX_OUTPUT_MB} MB.`,
    suggestion: "Run it in a terminal instead.",
  });
}

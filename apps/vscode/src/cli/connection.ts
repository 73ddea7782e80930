import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { z } from "zod";
import type { Environment } from "../../../../libs/config/environment/index.ts";
import { checkVersion, failureOf } from "./failures.ts";
import type { Launcher } from "./launcher.ts";
import { type Exit, runProcess } from "./process.ts";
import { parseJson, type Progress, progressEvent, versionResponse } from "./responses.ts";
import { withScratch } from "./scratch.ts";

const VERSION_TIMEOUT_MS = 30_000;
const LOGGED_CHARACTERS = 2_000;

export interface ConnectionOptions {
  launcher: Launcher;
  cwd: string;
  env: Environment;
  /** The editor's settings. One that is left out is decided by the CLI's own configuration. */
  config: { prompt_catalog_dir?: string; default_model?: string; max_dollars?: unknown };
  log: (line: string) => void;
}

export interface CallOptions {
  signal?: AbortSignal | undefined;
  onProgress?: (progress: Progress) => void;
}

/** Runs one command with `--api`, and gives its JSON or throws its `Failure`. */
export type Call = <Shape>(
  args: string[],
  response: z.ZodType<Shape>,
  options?: CallOptions,
) => Promise<Shape>;

/** Fails unless the launcher starts a CLI that is new enough. */
export async function connect({ launcher, cwd, env, config, log }: ConnectionOptions): Promise<Call> {
  async function execute(args: string[], { signal, onProgress }: CallOptions): Promise<Exit> {
    const command: Launcher = [...launcher, "--api", ...args];
    log(JSON.stringify(command));
    const onStderr = (line: string) => {
      const progress = parseJson(progressEvent, line);
      if (progress) onProgress?.(progress);
      else log(line.slice(0, LOGGED_CHARACTERS));
    };
    return runProcess(command, { cwd, env, signal, onStderr });
  }

  function logExit({ code, stdout }: Exit): void {
    log(`Exit code ${code ?? "none"}: ${stdout.slice(0, LOGGED_CHARACTERS)}`);
  }

  const signal = AbortSignal.timeout(VERSION_TIMEOUT_MS);
  const greeting = await execute(["version"], { signal }).catch((error: unknown): Exit => {
    if (signal.aborted) return { code: null, stdout: "" };
    throw error;
  });
  const version = parseJson(versionResponse, greeting.stdout)?.version;
  if (version) log(`guildbrief ${version}, in ${cwd}`);
  else logExit(greeting);
  checkVersion(launcher[1] ?? launcher[0], version);

  return (args, response, options = {}) =>
    withScratch(async (scratch) => {
      const configFile = join(scratch, "editor-settings.json");
      await writeFile(configFile, JSON.stringify(config));
      const exit = await execute(["--config", configFile, ...args], options);
      // The shape decides, as `validate` exits with 1 beside a whole report.
      const result = parseJson(response, exit.stdout);
      if (result !== undefined) return result;
      logExit(exit);
      throw failureOf(exit);
    });
}

import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { startProcess } from "../support/process.ts";

export type Env = Record<string, string | undefined>;

/** A folder for each recorded release. */
export const FIXTURES = fileURLToPath(new URL("../fixtures/releases", import.meta.url));

export const recordedReleases = () => readdirSync(FIXTURES);

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

interface Probe {
  clockShiftMs?: number;
  /** Beginnings of addresses, and where their requests go instead. */
  redirects?: [string, string][];
  /** Gets a line for each HTTP route that is served, and each of `variables` that is read. */
  traceFile?: string;
  variables?: string[];
}

export const probeEnv = (probe: Probe): Env => ({
  NODE_OPTIONS: `--import=${new URL("probe.mjs", import.meta.url).href}`,
  RELEASE_PROBE: JSON.stringify(probe),
});

/** A built checkout of any release, known only by its package.json. */
export function productAt(checkout: string) {
  const { bin, exports } = readJson(checkout, "package.json");
  const binary = join(checkout, bin.guildbrief);
  if (!existsSync(binary)) throw new Error(`${checkout} is not built. Run "npm run build" there.`);

  function node(args: string[], env: Env, { stdin = "", mayFail = false } = {}) {
    return new Promise<string>((resolve, reject) => {
      const child = execFile(process.execPath, args, { cwd: env.HOME, env }, (error, stdout) =>
        error && !mayFail ? reject(new Error(error.message + stdout)) : resolve(stdout),
      );
      child.stdin!.on("error", () => {}).end(stdin);
    });
  }

  return {
    checkout,
    binary,
    library: join(checkout, exports["."].default),
    node,
    /** Resolves to what the command printed. No argument in `line` may hold a space. */
    run: (line: string, env: Env, options?: Parameters<typeof node>[2]) =>
      node([binary, ...line.split(" ")], env, options),
    start: (env: Env, roles?: string[]) => startProcess(env, { binary, roles }),
  };
}

export type Product = ReturnType<typeof productAt>;

import { accessSync, constants, existsSync, statSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import type { Environment } from "../../../../libs/config/environment/index.ts";
import { Failure } from "../../../../libs/base/failure.ts";

const MAIN_SCRIPT = "guildbrief/dist/apps/cli/main.js";

/** An absolute program, and the arguments that come before a command's own. */
export type Launcher = [program: string, ...args: string[]];

export interface Search {
  /** The setting, as an absolute path. */
  cliPath?: string | undefined;
  /** A trusted workspace, whose own installation beats the one on PATH. */
  workspace?: string | undefined;
  env: Environment;
  platform?: NodeJS.Platform;
}

/** Finds a way to start the CLI that needs no shell. */
export function findLauncher({ cliPath, workspace, env, platform = process.platform }: Search): Launcher {
  const isWindows = platform === "win32";
  // A relative entry, like Windows' own search, would look inside the workspace.
  const onPath = (env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const find = (folders: string[], names: string[]) =>
    folders.flatMap((folder) => names.map((name) => join(folder, name))).find(isExecutable);

  const local = workspace ? [join(workspace, "node_modules", ".bin")] : [];
  const path =
    cliPath ?? find([...local, ...onPath], isWindows ? ["guildbrief.exe", "guildbrief.cmd"] : ["guildbrief"]);
  if (!path) throw notFound("The guildbrief command isn't on PATH.");
  if (!isFile(path)) throw notFound(`There is no file at ${path}.`);

  const script = isWindows && !/\.(?:exe|[cm]?js)$/i.test(path) ? scriptBehindShim(path) : path;
  if (!/\.[cm]?js$/i.test(script)) return [script];
  const node = find(onPath, [isWindows ? "node.exe" : "node"]);
  if (!node) throw notFound(`Node.js isn't on PATH, so ${script} can't be run.`);
  return [node, script];
}

/** On Windows npm installs a batch file, which only a shell could run. */
function scriptBehindShim(shim: string): string {
  const global = join(dirname(shim), "node_modules", MAIN_SCRIPT);
  const local = join(dirname(shim), "..", MAIN_SCRIPT);
  const script = [global, local].find(isFile);
  if (!script) throw notFound(`${shim} needs a shell, and ${MAIN_SCRIPT} isn't installed beside it.`);
  return script;
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}

export function notFound(message: string): Failure {
  return new Failure({
    kind: "input",
    code: "CLI_NOT_FOUND",
    message,
    suggestion: "Install guildbrief, or set guildbrief.cliPath to its executable or its main.js.",
  });
}

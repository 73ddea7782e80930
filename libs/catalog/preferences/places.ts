import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { packagePath } from "../../base/installation.ts";
import { type Environment, expandHome, userFolders } from "../../config/environment/index.ts";
import type { SettingValues } from "./settings.ts";

const WORKSPACE_FOLDER = ".guildbrief";

/** The folders that hold a `config.jsonc`, `prompts/` and `schemas/`. Neither need exist. */
export interface Places {
  workspace: string;
  user: string;
  home: string;
}

export function findPlaces(cwd: string, env: Environment, workspaceRoot?: string): Places {
  const home = resolve(env.HOME ?? homedir());
  const named = workspaceRoot ?? env.GUILDBRIEF_WORKSPACE_ROOT?.trim();
  const root = named ? checkRoot(resolve(cwd, expandHome(named, home))) : findWorkspaceRoot(cwd, home);
  return {
    workspace: join(root ?? cwd, WORKSPACE_FOLDER),
    user: userFolders(env).config,
    home,
  };
}

function checkRoot(folder: string): string {
  if (existsSync(folder) && statSync(folder).isDirectory()) return folder;
  throw new Failure({
    kind: "input",
    code: "WORKSPACE_NOT_FOUND",
    message: `There is no folder at ${folder}.`,
    suggestion: "Check the path given to --workspace-root, or in GUILDBRIEF_WORKSPACE_ROOT.",
  });
}

function findWorkspaceRoot(folder: string, home: string): string | undefined {
  if (folder === home) return undefined;
  const isMarked = [WORKSPACE_FOLDER, ".git"].some((marker) => existsSync(join(folder, marker)));
  if (isMarked) return folder;
  return dirname(folder) === folder ? undefined : findWorkspaceRoot(dirname(folder), home);
}

export interface PromptLayer {
  /** A `catalog` was asked for, and so must exist. The others need not. */
  name: "catalog" | "workspace" | "user" | "built-in";
  /** A folder, or a GitHub URL. */
  location: string;
}

/** Where prompts are looked for, in order. A `location` replaces all the usual places. */
export function promptLayers(
  { places, values }: { places: Places; values: SettingValues },
  location?: string,
): PromptLayer[] {
  if (location !== undefined) return [{ name: "catalog", location }];
  return [
    ...(values.prompt_catalog_dir ? [{ name: "catalog", location: values.prompt_catalog_dir } as const] : []),
    { name: "workspace", location: join(places.workspace, "prompts") },
    { name: "user", location: join(places.user, "prompts") },
    { name: "built-in", location: packagePath("assets", "prompts") },
  ];
}

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { type Environment, userFolders } from "../environment/index.ts";

const WORKSPACE_FOLDER = ".guildbrief";

/** The folders that hold a `config.jsonc`, `prompts/` and `schemas/`. Neither need exist. */
export interface Places {
  workspace: string;
  user: string;
  home: string;
}

export function findPlaces(cwd: string, env: Environment): Places {
  const home = resolve(env.HOME ?? homedir());
  return {
    workspace: join(findWorkspaceRoot(cwd, home) ?? cwd, WORKSPACE_FOLDER),
    user: userFolders(env).config,
    home,
  };
}

function findWorkspaceRoot(folder: string, home: string): string | undefined {
  if (folder === home) return undefined;
  const isMarked = [WORKSPACE_FOLDER, ".git"].some((marker) => existsSync(join(folder, marker)));
  if (isMarked) return folder;
  return dirname(folder) === folder ? undefined : findWorkspaceRoot(dirname(folder), home);
}

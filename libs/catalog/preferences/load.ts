import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { type Environment, expandHome } from "../../config/environment/index.ts";
import { isRemote } from "../../sources/index.ts";
import { findPlaces, type Places } from "./places.ts";
import { type Owner, SETTING_KEYS, type SettingKey, SETTINGS, type SettingValues } from "./settings.ts";
import { parseTyped } from "./typed.ts";

export interface Surroundings {
  cwd: string;
  env: Environment;
  /** A further file, which beats the user's and the workspace's. */
  configFile?: string | undefined;
  /** In place of the nearest one. */
  workspaceRoot?: string | undefined;
}

type ConfigLayer = "file" | "user" | "workspace";

interface Origin {
  /** Named as in the JSON that `guildbrief config` prints. */
  source: ConfigLayer | "environment" | "built-in";
  /** The file or the environment variable. */
  from: string | null;
}

export interface Preferences {
  values: SettingValues;
  origins: Record<SettingKey, Origin>;
  places: Places;
  warnings: string[];
}

const PRECEDENCE: Record<Owner, ConfigLayer[]> = {
  user: ["file", "user", "workspace"],
  project: ["file", "workspace", "user"],
};

/** Each layer's file, and the folder that a relative path in it starts from. */
export function configFiles({ cwd, env, configFile, workspaceRoot }: Surroundings) {
  const { user, workspace } = findPlaces(cwd, env, workspaceRoot);
  const file = configFile === undefined ? undefined : resolve(cwd, configFile);
  return {
    file: file === undefined ? undefined : { path: file, base: dirname(file) },
    user: { path: join(user, "config.jsonc"), base: user },
    workspace: { path: join(workspace, "config.jsonc"), base: dirname(workspace) },
  };
}

export async function loadPreferences(surroundings: Surroundings): Promise<Preferences> {
  const { cwd, env, workspaceRoot } = surroundings;
  const places = findPlaces(cwd, env, workspaceRoot);
  const files = configFiles(surroundings);
  if (files.file && !existsSync(files.file.path)) throw missingConfig(files.file.path);
  const layers = {
    file: await readLayer(files.file),
    user: await readLayer(files.user),
    workspace: await readLayer(files.workspace),
  };

  function choose(key: SettingKey): { value: unknown; origin: Origin; base: string } {
    const setting = SETTINGS[key];
    for (const name of PRECEDENCE[setting.owner]) {
      const layer = layers[name];
      const value = layer?.values[key];
      if (layer && value !== undefined)
        return { value, origin: { source: name, from: layer.path }, base: layer.base };
    }
    const variable = "variable" in setting ? setting.variable : undefined;
    const typed = variable && env[variable]?.trim();
    if (variable && typed) {
      const value = parseTyped<unknown>(variable, typed, setting.type);
      return { value, origin: { source: "environment", from: variable }, base: cwd };
    }
    return { value: setting.builtIn, origin: { source: "built-in", from: null }, base: cwd };
  }

  const each = (pick: (key: SettingKey) => unknown) =>
    Object.fromEntries(SETTING_KEYS.map((key) => [key, pick(key)]));
  const values = each((key) => choose(key).value) as SettingValues;
  values.prompt_catalog_dir &&= locate(
    values.prompt_catalog_dir,
    choose("prompt_catalog_dir").base,
    places.home,
  );
  return {
    values,
    origins: each((key) => choose(key).origin) as Preferences["origins"],
    places,
    warnings: Object.values(layers).flatMap((layer) => layer?.warnings ?? []),
  };
}

async function readLayer(file: { path: string; base: string } | undefined) {
  if (!file || !existsSync(file.path)) return undefined;
  const { readConfigFile } = await import("./config-file.ts");
  return { ...file, ...(await readConfigFile(file.path)) };
}

export function locate(location: string, base: string, home: string): string {
  return isRemote(location) ? location : resolve(base, expandHome(location, home));
}

function missingConfig(path: string): Failure {
  return new Failure({
    kind: "input",
    code: "CONFIG_NOT_FOUND",
    message: `There is no configuration file at ${path}.`,
    suggestion: "Check the path given to --config.",
  });
}

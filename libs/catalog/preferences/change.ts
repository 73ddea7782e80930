import { relative, sep } from "node:path";
import { isRemote } from "../../sources/index.ts";
import { configFiles, locate, type Surroundings } from "./load.ts";
import { findPlaces } from "./places.ts";
import { isSettingKey, type SettingKey, SETTINGS } from "./settings.ts";
import { parseTyped } from "./typed.ts";

export async function settingKey(typed: string): Promise<SettingKey> {
  if (isSettingKey(typed)) return typed;
  const { unknownKey } = await import("./unknown-key.ts");
  throw unknownKey(typed);
}

/** Sets a value in one file, or removes it when none is typed. */
export async function changeSetting(
  change: { key: SettingKey; typed?: string | undefined; layer: "user" | "workspace" },
  surroundings: Surroundings,
) {
  const { key, typed } = change;
  const files = configFiles(surroundings);
  const layer = files.file && change.layer === "user" ? "file" : change.layer;
  const file = files[layer] ?? files.user;

  let value = typed === undefined ? undefined : parseTyped<unknown>(key, typed, SETTINGS[key].type);
  if (key === "prompt_catalog_dir" && typeof value === "string" && !isRemote(value)) {
    const { cwd, env, workspaceRoot } = surroundings;
    const folder = locate(value, cwd, findPlaces(cwd, env, workspaceRoot).home);
    // A workspace's file is shared, so its paths must hold on other machines.
    value = layer === "workspace" ? portablePath(file.base, folder) : folder;
  }
  const { editConfigFile } = await import("./config-file.ts");
  await editConfigFile(file.path, key, value, { isOwnFolder: layer !== "file" });
  return { value, layer, path: file.path };
}

function portablePath(base: string, folder: string): string {
  const path = relative(base, folder).replaceAll(sep, "/");
  return path.startsWith("..") ? folder : `./${path}`;
}

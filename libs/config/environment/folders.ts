import { homedir } from "node:os";
import { join } from "node:path";
import type { Environment } from "./load.ts";

/** No shell reads a settings file, so a leading `~` arrives as it was typed. */
export function expandHome(path: string, home = homedir()): string {
  return /^~(?:[/\\]|$)/.test(path) ? join(home, path.slice(1)) : path;
}

/** Where this user's files go: the XDG folders, or their counterparts on Windows. */
export function userFolders(env: Environment): { config: string; cache: string; data: string } {
  const home = env.HOME ?? homedir();
  const folder = (base: string | undefined, ...fallback: string[]) =>
    join(base ?? join(home, ...fallback), "guildbrief");
  if (process.platform === "win32") {
    const local = folder(env.LOCALAPPDATA, "AppData", "Local");
    return {
      config: folder(env.APPDATA, "AppData", "Roaming"),
      cache: join(local, "cache"),
      data: join(local, "data"),
    };
  }
  return {
    config: folder(env.XDG_CONFIG_HOME, ".config"),
    cache: folder(env.XDG_CACHE_HOME, ".cache"),
    data: folder(env.XDG_DATA_HOME, ".local", "share"),
  };
}

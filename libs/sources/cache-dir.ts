import { homedir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../environment/index.ts";

/** Where this system keeps a user's caches. */
export function defaultCacheDir(env: Environment): string {
  if (env.XDG_CACHE_HOME) return join(env.XDG_CACHE_HOME, "guildbrief");
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "guildbrief");
  if (process.platform === "win32" && env.LOCALAPPDATA) return join(env.LOCALAPPDATA, "guildbrief", "Cache");
  return join(homedir(), ".cache", "guildbrief");
}

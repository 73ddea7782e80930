import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageVersion } from "../installation.ts";
import { pruneCache } from "./prune.ts";
import { writeAtomically } from "./write-atomically.ts";

const BOUNDS = { names: /^[0-9a-f]{1,8}\.json$/, days: 30, megabytes: 50 };

export interface CacheFile<Value> {
  read(): Value | undefined;
  write(value: Value): Promise<void>;
}

/**
 * Keeps JSON that is slow to compute. Another release may compute it differently, so each reads only its own.
 * It is only a shortcut, so a file that can't be read or written costs time, and nothing else.
 */
export function cacheFile<Value>(folder: string, subject: string, format: number): CacheFile<Value> {
  const path = join(folder, `${hashOf(subject)}.json`);
  const label = `${packageVersion()}/${format}/${subject}`;
  return {
    read() {
      try {
        const stored = JSON.parse(readFileSync(path, "utf8")) as { label: string; value: Value };
        return stored.label === label ? stored.value : undefined;
      } catch {
        return undefined;
      }
    },
    async write(value) {
      await writeAtomically(path, JSON.stringify({ label, value }), { mode: 0o600 }).catch(() => {});
      await pruneCache(folder, BOUNDS);
    },
  };
}

/** FNV-1a, since loading node:crypto would slow `guildbrief list`. The stored label catches a collision. */
function hashOf(text: string): string {
  const hash = Buffer.from(text).reduce((sum, byte) => Math.imul(sum ^ byte, 0x1000193), 0x811c9dc5);
  return (hash >>> 0).toString(16);
}

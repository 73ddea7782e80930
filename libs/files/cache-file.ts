import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageVersion } from "../installation/index.ts";
import { writeAtomically } from "./write-atomically.ts";

export interface CacheFile<Value> {
  read(): Value | undefined;
  write(value: Value): Promise<void>;
}

/**
 * Keeps JSON that is slow to work out, for this release alone: another may work it out differently.
 * It is only a shortcut, so a file that can't be read or written costs time, and nothing else.
 */
export function cacheFile<Value>(folder: string, subject: string, format: number): CacheFile<Value> {
  const path = join(folder, `${createHash("sha256").update(subject).digest("hex").slice(0, 32)}.json`);
  const version = `${packageVersion()}/${format}`;
  return {
    read() {
      try {
        const stored = JSON.parse(readFileSync(path, "utf8")) as { version: string; value: Value };
        return stored.version === version ? stored.value : undefined;
      } catch {
        return undefined;
      }
    },
    write: (value) =>
      writeAtomically(path, JSON.stringify({ version, value }), { mode: 0o600 }).catch(() => {}),
  };
}

import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";

const MAX_FILES = 10_000;
/** What `writeAtomically` leaves behind when its process is killed. */
const TEMPORARY = /^\.[0-9a-f-]{36}\.tmp$/;

interface CacheBounds {
  /** The cache's own files. Any other is left alone. */
  names: RegExp;
  days: number;
  megabytes: number;
}

/** Deletes a cache's oldest files until it is within bounds. The newest stays whatever its size. Never rejects. */
export async function pruneCache(folder: string, { names, days, megabytes }: CacheBounds): Promise<void> {
  const listed = await readdir(folder).catch(() => []);
  const found = await Promise.all(
    listed
      .filter((name) => names.test(name) || TEMPORARY.test(name))
      .map((name) => join(folder, name))
      // Another process may be pruning too.
      .map((path) =>
        stat(path).then(
          ({ size, mtimeMs }) => [{ path, size, mtimeMs }],
          () => [],
        ),
      ),
  );
  const newestFirst = found.flat().sort((one, other) => other.mtimeMs - one.mtimeMs);
  const oldestKept = Date.now() - days * 86_400_000;

  let bytes = 0;
  for (const [index, { path, size, mtimeMs }] of newestFirst.entries()) {
    bytes += size;
    const isSurplus = index >= MAX_FILES || (index > 0 && bytes > megabytes * 1_000_000);
    if (isSurplus || mtimeMs < oldestKept) await rm(path).catch(() => {});
  }
}

import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { pruneCache, writeAtomically } from "../base/files/index.ts";
import { type AnswerCache, cachedAnswer } from "./answer-cache.ts";

const BOUNDS = { names: /^[0-9a-f]{64}\.json$/, days: 30, megabytes: 100 };
const LIFETIME_MS = BOUNDS.days * 86_400_000;
const WRITES_BETWEEN_PRUNES = 500;

const isExpired = async (path: string) => (await stat(path)).mtimeMs < Date.now() - LIFETIME_MS;

/** One private file for each answer, kept for 30 days. */
export function folderCache(folder: string): AnswerCache {
  const pathOf = (fingerprint: string) => join(folder, `${fingerprint}.json`);
  let writes = 0;

  return {
    async get(fingerprint) {
      const path = pathOf(fingerprint);
      try {
        if (await isExpired(path)) return undefined;
        return cachedAnswer.parse(JSON.parse(await readFile(path, "utf8")));
      } catch {
        // Missing, damaged or from another version: the model can answer again.
        return undefined;
      }
    },
    async set(fingerprint, answer) {
      await writeAtomically(pathOf(fingerprint), JSON.stringify(answer), { mode: 0o600 });
      if (writes++ % WRITES_BETWEEN_PRUNES === 0) await pruneCache(folder, BOUNDS);
    },
  };
}

import { readdir, readFile, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { writeAtomically } from "../base/files/index.ts";
import { type AnswerCache, cachedAnswer } from "./answer-cache.ts";

const LIFETIME_MS = 30 * 86_400_000;
const ENTRY_NAME = /^[0-9a-f]{64}\.json$/;

const isExpired = async (path: string) => (await stat(path)).mtimeMs < Date.now() - LIFETIME_MS;

/** One private file for each answer, kept for 30 days. */
export function folderCache(folder: string): AnswerCache {
  const pathOf = (fingerprint: string) => join(folder, `${fingerprint}.json`);
  let swept: Promise<void> | undefined;

  async function sweep(): Promise<void> {
    for (const name of await readdir(folder)) {
      const path = join(folder, name);
      // Another process may be sweeping too.
      if (ENTRY_NAME.test(name) && (await isExpired(path).catch(() => false)))
        await rm(path, { force: true });
    }
  }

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
      await (swept ??= sweep());
    },
  };
}

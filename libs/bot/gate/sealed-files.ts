import { z } from "zod";
import { sealedCache, type Services } from "../../cluster/runtime/index.ts";
import type { FileEntry } from "../../prompts/index.ts";
import { findEvals, type ReadFiles } from "../../summary/evals/suite/index.ts";

const TTL_MS = 3_600_000;

const bundle = z.object({
  entries: z.array(z.object({ path: z.string(), size: z.number(), symlink: z.boolean().optional() })),
  files: z.array(z.object({ path: z.string(), base64: z.string() })),
});

/** Hands a commit's evals from a fetcher to a resolver. They hold chat, so they are sealed, and soon expire. */
export async function saveEvals(services: Services, key: string, read: ReadFiles): Promise<void> {
  let entries: FileEntry[] = [];
  const { files, transcripts } = await findEvals((select) => read((all) => select((entries = all))));
  const contents = bundle.parse({
    entries: entries.filter(({ path }) => path.startsWith("evals/")),
    files: [...files, ...transcripts].map(({ path, bytes }) => ({
      path,
      base64: Buffer.from(bytes).toString("base64"),
    })),
  });
  await sealedCache(services).set(key, JSON.stringify(contents), TTL_MS);
}

export async function openEvals(services: Services, key: string): Promise<ReadFiles | undefined> {
  const json = await sealedCache(services).get(key);
  if (!json) return undefined;
  const { entries, files } = bundle.parse(JSON.parse(json));
  return async (select) => {
    const paths = select(entries);
    const wanted = files.filter(({ path }) => paths.includes(path));
    return wanted.map(({ path, base64 }) => ({ path, bytes: Buffer.from(base64, "base64") }));
  };
}

import { createHash } from "node:crypto";
import { readFile, stat, utimes } from "node:fs/promises";
import { dirname, join } from "node:path";
import { z } from "zod";
import { pruneCache, writeAtomically } from "../base/files/index.ts";
import { blobSha } from "../github/index.ts";

const BOUNDS = { names: /^[0-9a-f]{32}$/, days: 90, megabytes: 200 };

const checkoutSchema = z.object({
  repository: z.object({ owner: z.string(), name: z.string() }),
  revision: z.string(),
  /** Whose token read it. A private copy is not served to another token without asking GitHub. */
  credentialId: z.string(),
  tree: z.object({
    commit: z.string(),
    folder: z.string(),
    entries: z.array(z.object({ path: z.string(), size: z.number(), sha: z.string(), symlink: z.boolean() })),
    // JSON writes Infinity as null.
    repositoryBytes: z.number().catch(Infinity),
  }),
});

const headerSchema = z.object({ checkout: checkoutSchema.optional(), blobSizes: z.array(z.number()) });

export type Checkout = z.infer<typeof checkoutSchema>;

export interface Copy {
  /** Unset until a download has been completed. */
  checkout?: Checkout;
  blobs: Map<string, Uint8Array>;
  checkedAt: Date;
}

export const emptyCopy = (): Copy => ({ blobs: new Map(), checkedAt: new Date(0) });

/**
 * One source on disk, as one file: a line of JSON, then the blobs end to end. It is replaced whole, so
 * processes can share it without a lock. Its modification time is the time of the last check.
 */
export function cachedCopy(cacheDir: string, identity: unknown) {
  const name = createHash("sha256").update(JSON.stringify(identity)).digest("hex").slice(0, 32);
  const path = join(cacheDir, "sources", "v1", name);

  return {
    /** A missing or damaged file is an empty copy, and a damaged blob a missing one. */
    async load(): Promise<Copy> {
      try {
        const [bytes, { mtime }] = await Promise.all([readFile(path), stat(path)]);
        let offset = bytes.indexOf("\n") + 1;
        const { checkout, blobSizes } = headerSchema.parse(JSON.parse(bytes.toString("utf8", 0, offset)));
        const blobs = blobSizes.map((size) => bytes.subarray(offset, (offset += size)));
        return { checkout, blobs: new Map(blobs.map((blob) => [blobSha(blob), blob])), checkedAt: mtime };
      } catch {
        return emptyCopy();
      }
    },

    async save({ checkout, blobs, checkedAt }: Copy): Promise<void> {
      const contents = [...blobs.values()];
      const header = JSON.stringify({ checkout, blobSizes: contents.map(({ length }) => length) });
      await writeAtomically(path, Buffer.concat([Buffer.from(`${header}\n`), ...contents]), { mode: 0o600 });
      // First, because an unfinished copy is dated 1970.
      await pruneCache(dirname(path), BOUNDS);
      await this.touch(checkedAt);
    },

    touch: (checkedAt: Date) => utimes(path, checkedAt, checkedAt),
  };
}

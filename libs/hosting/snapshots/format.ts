import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import { z } from "zod";

/** A snapshot is stored as its files, so that each release compiles it by its own rules. */
export interface StoredFile {
  path: string;
  sha: string;
  symlink: boolean;
  bytes: Uint8Array;
  inherited?: boolean;
}

const stored = z.object({
  version: z.literal(1),
  files: z.array(
    z.object({
      path: z.string(),
      sha: z.string(),
      symlink: z.boolean(),
      base64: z.string(),
      inherited: z.boolean().optional(),
    }),
  ),
});

export async function packFiles(files: readonly StoredFile[]) {
  const content: z.input<typeof stored> = {
    version: 1,
    files: files.map(({ path, sha, symlink, bytes, inherited }) => ({
      path,
      sha,
      symlink,
      inherited,
      base64: Buffer.from(bytes).toString("base64"),
    })),
  };
  return new Uint8Array(await promisify(gzip)(JSON.stringify(content)));
}

export async function unpackFiles(packed: Uint8Array): Promise<StoredFile[]> {
  const { files } = stored.parse(JSON.parse(String(await promisify(gunzip)(packed))));
  return files.map(({ base64, ...file }) => ({ ...file, bytes: Buffer.from(base64, "base64") }));
}

/** Known from a tree's listing, before anything is downloaded. Repositories never share one. */
export function snapshotIdOf(
  repositoryId: string,
  folder: string,
  files: Omit<StoredFile, "bytes">[],
): string {
  const listing = files.map(({ path, sha, symlink, inherited }) => [
    path,
    sha,
    symlink,
    ...(inherited ? ["inherited"] : []),
  ]);
  return createHash("sha256")
    .update(JSON.stringify([repositoryId, folder, listing]))
    .digest("hex");
}

import { createHash } from "node:crypto";
import { z } from "zod";
import { fullName, type RepositoryName } from "./address.ts";
import type { Api } from "./api.ts";
import { GitHubFailure } from "./failures.ts";
import { target } from "./repository.ts";
import type { Tree, TreeEntry } from "./tree.ts";

export interface DownloadedFile extends TreeEntry {
  /** For a symlink, its target. */
  bytes: Uint8Array;
}

/** Blobs the caller already has, by SHA. Each new one is `set` as it arrives, so a failed download resumes. */
export interface HeldBlobs {
  get(sha: string): Uint8Array | undefined | Promise<Uint8Array | undefined>;
  set?(sha: string, bytes: Uint8Array): unknown;
}

const MB = 2 ** 20;
const MAX_SELECTED_BYTES = 200 * MB;
/** An edit of up to this many files is fetched file by file, unless the whole repository is small. */
const FEW_FILES = 3;
const SMALL_REPOSITORY_BYTES = MB;
/** One archive replaces a request for each file, and is preferred up to this size for each missing file. */
const ARCHIVE_BYTES_PER_FILE = 10 * MB;
const MAX_ARCHIVED_BYTES = 500 * MB;

const blobSchema = z.object({ content: z.string(), encoding: z.literal("base64") });

/** The id that Git gives a file with these bytes. */
export function blobSha(bytes: Uint8Array): string {
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

/** The files of `tree` at `paths`, each verified against its SHA, in as few requests as is reasonable. */
export async function download(
  api: Api,
  repo: RepositoryName,
  tree: Tree,
  paths: readonly string[],
  held?: HeldBlobs,
): Promise<DownloadedFile[]> {
  const repository = fullName(repo);
  const selected = new Set(paths);
  const entries = tree.entries.filter(({ path }) => selected.has(path));
  if (entries.reduce((sum, { size }) => sum + size, 0) > MAX_SELECTED_BYTES) {
    throw new GitHubFailure("too-large", {
      repository,
      detail: `its prompts are over ${MAX_SELECTED_BYTES / MB} MB`,
    });
  }

  const blobs = new Map<string, Uint8Array>();
  const keepIfIntact = async ({ sha }: TreeEntry, bytes: Uint8Array) => {
    if (blobs.has(sha) || blobSha(bytes) !== sha) return;
    blobs.set(sha, bytes);
    await held?.set?.(sha, bytes);
  };
  for (const { sha } of entries) {
    const bytes = await held?.get(sha);
    if (bytes && blobSha(bytes) === sha) blobs.set(sha, bytes);
  }

  const missing = entries.filter(({ sha }) => !blobs.has(sha));
  if (isArchiveCheaper(tree, missing.length, blobs.size > 0)) {
    const { readArchive } = await import("./archive.ts");
    await readArchive(api, repo, tree, missing, keepIfIntact);
  }

  // Blobs also make up for what `export-ignore` left out of the archive, and what `export-subst` altered.
  const files: DownloadedFile[] = [];
  for (const entry of entries) {
    if (!blobs.has(entry.sha)) await keepIfIntact(entry, await getBlob(api, repo, entry.sha));
    const bytes = blobs.get(entry.sha);
    if (!bytes) throw new GitHubFailure("outage", { repository, detail: "a file arrived damaged" });
    files.push({ ...entry, bytes });
  }
  return files;
}

function isArchiveCheaper({ repositoryBytes }: Tree, missing: number, isEdit: boolean): boolean {
  if (missing <= 1) return false;
  if (isEdit && missing <= FEW_FILES) return repositoryBytes <= SMALL_REPOSITORY_BYTES;
  return repositoryBytes <= Math.min(missing * ARCHIVE_BYTES_PER_FILE, MAX_ARCHIVED_BYTES);
}

async function getBlob(api: Api, repo: RepositoryName, sha: string): Promise<Uint8Array> {
  const answer = await api({ operation: "blob", repository: fullName(repo) }, (rest, request) =>
    rest.git.getBlob({ ...target(repo), file_sha: sha, request }),
  );
  return Buffer.from((await answer.json(blobSchema)).content, "base64");
}

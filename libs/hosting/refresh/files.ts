import { sealedCache } from "../../cluster/runtime/index.ts";
import { failedWith, type GitHubClient, GitHubFailure, type Repository } from "../../github/index.ts";
import { selectFiles, withoutEvals } from "../../prompts/index.ts";
import type { Database } from "../../store/index.ts";
import { type SourceError, sourceError } from "../errors.ts";
import { packFiles, snapshotIdOf, type StoredFile, unpackFiles } from "../snapshots/format.ts";
import type { RefreshContext } from "./context.ts";
import { AllowanceSpent } from "./limits.ts";

const PARTIAL_TTL_MS = 3_600_000;
const SHARED_TTL_MS = 3_600_000;
/** Requests that a refresh makes besides the listing: two for access, one for the head and one download. */
const OTHER_REQUESTS = 4;

export interface Place {
  repository: Repository;
  commit: string;
  folder: string;
}

export type Files = { files: StoredFile[] } | { error: SourceError };

const keyOf = ({ repository, commit, folder }: Place) => `files:${repository.id}:${commit}:${folder}`;

/** Keeps a child's or a parent's files for a while, so that a change to the other doesn't fetch them again. */
async function shareFiles({ refresher }: RefreshContext, place: Place, files: StoredFile[]) {
  await refresher.services.cluster.cache.set(
    keyOf(place),
    Buffer.from(await packFiles(files)),
    SHARED_TTL_MS,
  );
}

/** The prompt files of one folder at one commit. `isShared` says whether they are a child's or a parent's. */
export async function readFiles(
  context: RefreshContext,
  client: GitHubClient,
  place: Place,
  isShared: (files: StoredFile[]) => boolean,
): Promise<Files> {
  const shared = await context.refresher.services.cluster.cache.get(keyOf(place));
  if (shared) return { files: await unpackFiles(shared) };
  try {
    const read = await downloadFiles(context, client, place);
    if ("files" in read && isShared(read.files)) await shareFiles(context, place, read.files);
    return read;
  } catch (error) {
    if (failedWith(error, "folder-gone")) return { error: sourceError("folder-gone") };
    if (failedWith(error, "too-large")) return { error: sourceError("too-large") };
    // GitHub has just named this commit, so these mean a server that lags, and not that access has ended.
    if (failedWith(error, "not-found") || failedWith(error, "ref-gone")) {
      const facts = {
        repository: context.repository,
        detail: "a new commit can't be read yet",
        cause: error,
      };
      throw new GitHubFailure("outage", facts);
    }
    throw error;
  }
}

async function downloadFiles(context: RefreshContext, client: GitHubClient, place: Place): Promise<Files> {
  const { repository, commit, folder } = place;
  const { db, settings } = context.refresher.services;
  // A listing can't be resumed, so one that needs more than a minute's allowance would never finish. It is refused.
  const maxListings = settings.hosting.guildRequestsPerMinute - OTHER_REQUESTS;
  const tree = await client.tree(repository, commit, folder, maxListings);
  const selection = selectFiles(tree.entries);
  if (!selection.ok) return { error: sourceError(selection.reason, selection.problems) };

  const repositoryId = String(repository.id);
  const selected = new Set(selection.paths);
  const listing = tree.entries.filter(({ path }) => selected.has(path));
  const id = snapshotIdOf(repositoryId, folder, listing);
  const files = await resumably(context, id, await closestFiles(db, { id, repositoryId, folder }), (held) =>
    client.download(repository, tree, selection.paths, held),
  );
  return { files: withoutEvals(files) };
}

/** The files of this very snapshot if it is stored, or else of the latest one made from the same folder or parent. */
async function closestFiles(
  db: Database,
  { id, ...place }: { id: string; repositoryId: string; folder: string },
) {
  const where = { OR: [place, { parentId: place.repositoryId }] };
  const closest =
    (await db.promptSnapshot.findUnique({ where: { id } })) ??
    (await db.promptSnapshot.findFirst({ where, orderBy: { usedAt: "desc" } }));
  return closest ? unpackFiles(closest.files) : [];
}

/**
 * Keeps what a failed download got. Without that, one which needs more requests than a guild may make in a
 * minute would start again for ever. It is sealed, since a file under evals/ may turn out to be a transcript.
 */
async function resumably(
  { refresher }: RefreshContext,
  snapshotId: string,
  stored: StoredFile[],
  download: (held: Map<string, Uint8Array>) => Promise<StoredFile[]>,
): Promise<StoredFile[]> {
  const cache = sealedCache(refresher.services);
  const key = `sealed-partial:${snapshotId}`;
  const partial = await cache.get(key);
  const known = partial ? await unpackFiles(Buffer.from(partial, "base64")) : stored;
  const held = new Map(known.map(({ sha, bytes }) => [sha, bytes]));
  const heldBefore = held.size;

  try {
    const files = await download(held);
    if (partial) await refresher.services.cluster.cache.delete(key);
    return files;
  } catch (error) {
    if (held.size === heldBefore) throw error;
    const blobs = Array.from(held, ([sha, bytes]) => ({ path: sha, sha, symlink: false, bytes }));
    await cache.set(key, Buffer.from(await packFiles(blobs)).toString("base64"), PARTIAL_TTL_MS);
    if (error instanceof AllowanceSpent) error.madeProgress = true;
    throw error;
  }
}

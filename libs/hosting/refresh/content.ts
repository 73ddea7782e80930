import { failedWith, type GitHubClient, GitHubFailure, type Repository } from "../../github/index.ts";
import { compileSnapshot, selectFiles } from "../../prompts/index.ts";
import type { Database } from "../../store/index.ts";
import { packFiles, snapshotIdOf, type StoredFile, unpackFiles } from "../snapshots/format.ts";
import { storeSnapshot } from "../snapshots/store.ts";
import type { SourceState } from "../sources.ts";
import { type SourceError, sourceError } from "../errors.ts";
import { AllowanceSpent } from "./limits.ts";
import type { RefreshContext } from "./context.ts";

const PARTIAL_TTL_MS = 3_600_000;
/** Requests that a refresh makes besides the listing: two for access, one for the head and one download. */
const OTHER_REQUESTS = 4;

export interface Place {
  repository: Repository;
  commit: string;
  folder: string;
}

/** A snapshot, with an error if some of its files have one; or only the error for which the commit is refused. */
export type Content =
  { snapshotId: string; error?: SourceError } | { snapshotId?: undefined; error: SourceError };

/** Takes one folder at one commit into a stored snapshot, downloading only the files that are not yet held. */
export async function readContent(
  context: RefreshContext,
  client: GitHubClient,
  place: Place,
  last?: SourceState,
): Promise<Content> {
  if (last?.commit === place.commit && last.repository.id === place.repository.id) {
    if (last.snapshotId) return { snapshotId: last.snapshotId, error: last.error };
    if (last.error) return { error: last.error };
  }
  try {
    return await takeSnapshot(context, client, place);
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

async function takeSnapshot(context: RefreshContext, client: GitHubClient, place: Place): Promise<Content> {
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

  const compiled = compileSnapshot(files);
  const problems = compiled.ok ? compiled.snapshot.problems : compiled.problems;
  if (problems.length > 0) {
    context.log.warn(
      { repository: context.repository, commit, problems: problems.slice(0, 50) },
      "prompts have problems",
    );
  }
  if (!compiled.ok) return { error: sourceError(compiled.reason, problems) };

  await storeSnapshot(db, { repositoryId, folder }, files);
  const { schemaVersion, promptCount } = compiled.snapshot;
  context.log.info({ repository: context.repository, commit, schemaVersion, promptCount }, "took a snapshot");
  const hasErrors = problems.some(({ severity }) => severity === "error");
  return { snapshotId: id, ...(hasErrors && { error: sourceError("invalid-files", problems) }) };
}

/** The files of this very snapshot if it is stored, or else of the latest one from the same folder. */
async function closestFiles(
  db: Database,
  { id, ...place }: { id: string; repositoryId: string; folder: string },
) {
  const closest =
    (await db.promptSnapshot.findUnique({ where: { id } })) ??
    (await db.promptSnapshot.findFirst({ where: place, orderBy: { usedAt: "desc" } }));
  return closest ? unpackFiles(closest.files) : [];
}

/**
 * Keeps what a failed download got. Without that, one which needs more requests than a guild may make in a
 * minute would start again for ever.
 */
async function resumably(
  { refresher }: RefreshContext,
  snapshotId: string,
  stored: StoredFile[],
  download: (held: Map<string, Uint8Array>) => Promise<StoredFile[]>,
): Promise<StoredFile[]> {
  const { cache } = refresher.services.cluster;
  const key = `partial:${snapshotId}`;
  const partial = await cache.get(key);
  const known = partial ? await unpackFiles(partial) : stored;
  const held = new Map(known.map(({ sha, bytes }) => [sha, bytes]));
  const heldBefore = held.size;

  try {
    const files = await download(held);
    if (partial) await cache.delete(key);
    return files;
  } catch (error) {
    if (held.size === heldBefore) throw error;
    const blobs = Array.from(held, ([sha, bytes]) => ({ path: sha, sha, symlink: false, bytes }));
    await cache.set(key, Buffer.from(await packFiles(blobs)), PARTIAL_TTL_MS);
    if (error instanceof AllowanceSpent) error.madeProgress = true;
    throw error;
  }
}

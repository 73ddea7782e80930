import { fullName, type GitHubClient, parseAddress } from "../../github/index.ts";
import { compileSnapshot, inherit, isError, readExtends, type Refusal } from "../../prompts/index.ts";
import { type SourceError, sourceError } from "../errors.ts";
import type { StoredFile } from "../snapshots/format.ts";
import { storeSnapshot } from "../snapshots/store.ts";
import type { ParentState, SourceState } from "../sources.ts";
import type { RefreshContext } from "./context.ts";
import { type Place, readFiles } from "./files.ts";
import { findParent, readParentFiles } from "./parent.ts";

/** A snapshot, with an error if some of its files have one; or only the error for which the commit is refused. */
export type Content = { parent?: ParentState } & (
  { snapshotId: string; error?: SourceError } | { snapshotId?: undefined; error: SourceError }
);

interface Order {
  /** A parent is read only if one of these may read it. */
  guildIds: string[];
  last?: SourceState;
}

const refused = ({ reason, problems }: Refusal) => ({ error: sourceError(reason, problems) });

function namesParent(files: StoredFile[]): boolean {
  const named = readExtends(files, parseAddress);
  return named.ok && named.parent !== undefined;
}

function contentOf({ snapshotId, error }: SourceState): Content | undefined {
  return snapshotId ? { snapshotId, error } : error && { error };
}

/** Takes one folder at one commit, with the parent that it extends, into a stored snapshot. */
export async function readContent(
  context: RefreshContext,
  client: GitHubClient,
  place: Place,
  { guildIds, last }: Order,
): Promise<Content> {
  const same = last?.commit === place.commit && last.repository.id === place.repository.id ? last : undefined;
  const readOwn = () => readFiles(context, client, place, namesParent);
  let named = same?.parent?.named;

  if (!named) {
    const known = same && contentOf(same);
    if (known) return known;
    const own = await readOwn();
    if ("error" in own) return own;
    const link = readExtends(own.files, parseAddress);
    if (!link.ok) return refused(link);
    if (!link.parent) return takeSnapshot(context, place, own.files);
    named = link.parent;
  }

  const found = await findParent(context, named, guildIds, last?.parent);
  const { parent } = found;
  if ("error" in found) return found;
  const before = same?.parent?.head;
  const isUnmoved = before?.id === parent.head?.id && before?.commit === parent.head?.commit;
  const known = same && isUnmoved && contentOf(same);
  if (known) return { ...known, parent };

  const own = await readOwn();
  if ("error" in own) return { ...own, parent };
  const inherited = await readParentFiles(found);
  if ("error" in inherited) return { ...inherited, parent };
  const all = inherit(own.files, inherited.files);
  return { ...(all.ok ? await takeSnapshot(context, place, all.files, found.place) : refused(all)), parent };
}

async function takeSnapshot(
  context: RefreshContext,
  { repository, commit, folder }: Place,
  files: StoredFile[],
  parent?: Place,
): Promise<Content> {
  const compiled = compileSnapshot(files);
  const problems = compiled.ok ? compiled.snapshot.problems : compiled.problems;
  if (problems.length > 0) {
    context.log.warn(
      { repository: context.repository, commit, problems: problems.slice(0, 50) },
      "prompts have problems",
    );
  }
  if (!compiled.ok) return refused(compiled);

  const origin = {
    repositoryId: String(repository.id),
    folder,
    ...(parent && {
      parent: fullName(parent.repository),
      parentId: String(parent.repository.id),
      parentCommit: parent.commit,
      parentIsPrivate: parent.repository.isPrivate,
    }),
  };
  const snapshotId = await storeSnapshot(context.refresher.services.db, origin, files);
  const { schemaVersion, promptCount } = compiled.snapshot;
  context.log.info({ repository: context.repository, commit, schemaVersion, promptCount }, "took a snapshot");
  const hasErrors = problems.some(isError);
  return { snapshotId, ...(hasErrors && { error: sourceError("invalid-files", problems) }) };
}

import { Postpone } from "../../cluster/index.ts";
import { failedWith, type GitHubClient, type Repository } from "../../github/index.ts";
import { refuseParent, unusableParent } from "../../prompts/index.ts";
import { endsAccess, type SourceError, sourceError } from "../errors.ts";
import { type ParentState, repositoryKey } from "../sources.ts";
import { checkAccess, mayRead } from "./access.ts";
import { ReadFailed, type RefreshContext } from "./context.ts";
import { type Files, type Place, readFiles } from "./files.ts";

const LOCK_WAIT_MS = 10_000;

export const PARENT_NOT_FOUND = sourceError("parent-not-found");

interface Found {
  parent: ParentState;
  context: RefreshContext;
  client: GitHubClient;
  place: Place;
}

const checked = new WeakMap<RefreshContext, ReturnType<typeof checkAccess>>();

/** Asks GitHub once for each job. */
export function checkParentAccess(child: RefreshContext, repository: string, guildIds: string[]) {
  const context = child.about(repository);
  const access = checked.get(context) ?? checkAccess(context, { guildIds });
  checked.set(context, access);
  return access;
}

/** Finds who may read a parent, and where it is now. One that none of the guilds may read counts as missing. */
export async function findParent(
  child: RefreshContext,
  named: ParentState["named"],
  guildIds: string[],
  last: ParentState | undefined,
): Promise<Found | { parent: ParentState; error: SourceError }> {
  const key = repositoryKey(named.address);
  const missing = { parent: { named, allowed: [] }, error: PARENT_NOT_FOUND };
  const access = await checkParentAccess(child, key, guildIds);
  if ("error" in access) {
    const isKnown = last?.head && repositoryKey(last.named.address) === key;
    if (endsAccess(access.error.reason, child) || (access.revealsRepository && !isKnown)) return missing;
    throw new ReadFailed({ error: access.error, retryAfterMs: access.retryAfterMs });
  }
  const allowed = access.allowed && guildIds.filter((guildId) => mayRead(access.allowed, guildId));
  if (allowed?.length === 0) return missing;

  const { repository, credential } = access;
  const context = child.about(key);
  const client = context.client(credential);
  try {
    const { commit, folder } = await locate(client, repository, named);
    const head = { repository: repositoryKey(repository), id: String(repository.id), commit };
    return { parent: { named, allowed, head }, context, client, place: { repository, commit, folder } };
  } catch (error) {
    if (failedWith(error, "not-found") || failedWith(error, "forbidden") || failedWith(error, "blocked"))
      return missing;
    if (!failedWith(error, "ref-gone") && !failedWith(error, "empty")) throw error;
    return { parent: { named, allowed }, error: badParent("The parent has no such branch, tag or commit.") };
  }
}

async function locate(client: GitHubClient, repository: Repository, { address, ref }: ParentState["named"]) {
  if (ref === undefined) return client.locate(repository, address);
  const { treePath } = address;
  const onDefault = `${repository.defaultBranch}/`;
  // Only GitHub knows where another branch's name ends, and asking costs a request.
  const folder =
    treePath === undefined || `${treePath}/`.startsWith(onDefault)
      ? (treePath?.slice(onDefault.length) ?? "")
      : (await client.locate(repository, address)).folder;
  return { folder, commit: (await client.head(repository, ref)).commit };
}

/** After a parent's push all its children want it at once. One downloads it, and the rest share that. */
export async function readParentFiles({ context, client, place }: Found): Promise<Files> {
  const { locks } = context.refresher.services.cluster;
  const locked = await locks.withLock(`parent-${place.repository.id}`, { waitMs: LOCK_WAIT_MS }, () =>
    readFiles(context, client, place, () => true),
  );
  if (!locked.acquired) throw new Postpone(LOCK_WAIT_MS);
  if ("files" in locked.value) return locked.value;
  const { reason, problems } = locked.value.error;
  if (reason === "folder-gone") return { error: badParent("The parent has no such folder.") };
  if (problems.length === 0)
    return { error: badParent("The parent is over the limits for a prompt repository.") };
  return { error: sourceError("bad-parent", unusableParent(problems).problems) };
}

function badParent(message: string): SourceError {
  const { reason, problems } = refuseParent(message, "Copy the address of its prompts' folder from GitHub.");
  return sourceError(reason, problems);
}

import { branchRevision, type Credential, failedWith, GitHubFailure, type Head } from "../../github/index.ts";
import type { PromptSource } from "../../store/index.ts";
import { lastState, nameOf, type SourceState } from "../sources.ts";
import { sourceError } from "../errors.ts";
import { type Access, admitsAny, checkAccess } from "./access.ts";
import { readContent } from "./content.ts";
import type { ErrorResult, RefreshContext } from "./context.ts";

/** What a refresh found. Guilds outside `allowed` are told only that the repository is missing. */
export type RefreshResult = Pick<Access, "allowed"> &
  (
    | { kind: "read"; state: SourceState; accessChecked: boolean }
    | ({ kind: "failed" } & ErrorResult)
    | { kind: "denied" }
  );

export interface FetchRequest {
  source: PromptSource;
  /** Unless one of these may read the repository, nothing is fetched. */
  onBehalfOf: string[];
  /** All that are on the source. */
  guildIds: string[];
  /** Ask who may read it even if its head has not moved. */
  mustCheckAccess: boolean;
}

/** Reads a source from GitHub. For a public one that hasn't changed, that is a single conditional request. */
export async function fetchSource(
  context: RefreshContext,
  { source, onBehalfOf, guildIds, mustCheckAccess }: FetchRequest,
): Promise<RefreshResult> {
  const last = lastState(source);
  let allowed: Access["allowed"];
  try {
    const app = last?.repository.isPrivate ? undefined : await appForPublic(context);
    const isOrdinary = last && !last.repository.isPrivate && !last.refGone && !mustCheckAccess;
    const head = isOrdinary ? await pollHead(context, source, last, app) : undefined;
    const isUnchanged = head && !head.changed && !head.moved;
    if (last && isUnchanged) {
      const state = last.parent ? await followParent(context, source, last, guildIds, app) : last;
      return { kind: "read", state, accessChecked: false };
    }

    const appFirst = last?.repository.isPrivate ? last.viaApp : app !== undefined;
    const access = await checkAccess(context, { guildIds: onBehalfOf, appFirst });
    if ("error" in access) {
      const isMissing = access.error.reason === "not-found";
      return isMissing ? { kind: "denied", allowed: new Set() } : { kind: "failed", ...access };
    }
    allowed = access.allowed;
    if (!admitsAny(access, onBehalfOf)) return { kind: "denied", allowed };
    return {
      kind: "read",
      state: await readState(context, access, source, guildIds, head),
      accessChecked: true,
      allowed,
    };
  } catch (error) {
    return { kind: "failed", ...(await context.toErrorResult(error)), allowed };
  }
}

/** Finding the App costs requests, so a public repository is read with it only to spare the anonymous quota. */
async function appForPublic(context: RefreshContext): Promise<Credential | undefined> {
  const { credentials, limits } = context.refresher;
  const isNeeded =
    !context.reader && credentials.operator.kind === "anonymous" && (await limits.isAnonymousScarce());
  if (!isNeeded) return undefined;
  return context.appCredential().catch(async (error: unknown) => {
    await context.toErrorResult(error);
    return undefined;
  });
}

/**
 * Asks only whether the head has moved. A refusal gives `undefined`, because what it means, and whether a guild
 * may hear it, is for the access check to decide.
 */
async function pollHead(context: RefreshContext, source: PromptSource, last: SourceState, app?: Credential) {
  const client = await publicClient(context, app);
  try {
    return await client.head(nameOf(source.repository), source.revision, last.commit);
  } catch (error) {
    const isRefusal =
      error instanceof GitHubFailure && error.reason !== "outage" && error.reason !== "rate-limited";
    if (!isRefusal) throw error;
    return undefined;
  }
}

/** The child hasn't changed, but its parent may have, or who may read that. */
async function followParent(
  context: RefreshContext,
  { folder }: PromptSource,
  last: SourceState,
  guildIds: string[],
  app?: Credential,
) {
  const { repository, commit, refGone, viaApp } = last;
  const client = await publicClient(context, app);
  const content = await readContent(context, client, { repository, commit, folder }, { guildIds, last });
  return { ...content, repository, commit, refGone, viaApp };
}

async function publicClient(context: RefreshContext, app?: Credential) {
  return context.client((await context.ownCredential()) ?? app ?? context.refresher.credentials.operator);
}

async function readState(
  context: RefreshContext,
  { repository, credential }: Access,
  source: PromptSource,
  guildIds: string[],
  head?: Head,
) {
  const client = context.client(credential);
  const last = lastState(source);
  const headOf = (revision: string) => client.head(repository, revision, last?.commit);

  let refGone = false;
  head ??= await headOf(source.revision).catch((error: unknown) => {
    if (!failedWith(error, "ref-gone")) throw error;
    refGone = true;
    return headOf(branchRevision(repository.defaultBranch));
  });

  const { commit } = head;
  const content = await readContent(
    context,
    client,
    { repository, commit, folder: source.folder },
    { guildIds, last },
  );
  return { ...content, repository, commit, refGone, viaApp: credential.kind === "app" } satisfies SourceState;
}

/** The one error to report: a refused commit first, then a missing branch, then files with errors. */
export function errorOf({ refGone, snapshotId, error: own }: SourceState) {
  return refGone && snapshotId ? sourceError("ref-gone") : own;
}

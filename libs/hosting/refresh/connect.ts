import { type Address, branchRevision, fullName } from "../../github/index.ts";
import type { PromptSource } from "../../store/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { type Change, type ChangeResult, finishChange } from "../guilds/changes.ts";
import { errorColumns } from "../guilds/status.ts";
import { subscribe } from "../guilds/pointer.ts";
import { requestRefresh } from "../jobs.ts";
import {
  ensureSource,
  lastState,
  mayInherit,
  repositoryKey,
  sourceIdOf,
  type SourceKey,
  type SourceState,
  stateColumns,
  type Transaction,
  writeFenced,
} from "../sources.ts";
import { scheduleSource } from "../upkeep/schedules.ts";
import { readContent } from "./content.ts";
import { PARENT_NOT_FOUND } from "./parent.ts";
import type { Refresher } from "./refresher.ts";
import { checkGuildAccess, runAdminChange } from "./admin-change.ts";
import type { ErrorResult, RefreshContext } from "./context.ts";

/**
 * For this long after GitHub says that a repository is public, other guilds connect to it without asking again,
 * so that a crowd costs no more requests than one guild. If it has become private since, all that they get is a
 * commit from when it was public.
 */
const PUBLIC_FOR_MS = 60_000;

interface Found {
  key: SourceKey;
  state: SourceState & { snapshotId: string };
  /** Fetched just now, rather than taken from the stored state of the source. */
  isFresh: boolean;
}

/** Points a guild at a repository. Nothing is saved unless its prompts were read, whole and valid. */
export async function connectRepository(
  refresher: Refresher,
  change: Change,
  address: Address,
  log: Logger,
): Promise<ChangeResult | ErrorResult> {
  const reader = (await refresher.credentials.guild(change.guildId)) ? change.guildId : null;
  return runAdminChange(
    refresher,
    { change, reader, repository: repositoryKey(address), log },
    async (context) => {
      const found =
        (await findRecent(context, change.guildId, address)) ??
        (await find(context, change.guildId, address));
      return "error" in found ? found : save(context, change, address, found);
    },
  );
}

async function findRecent(
  context: RefreshContext,
  guildId: string,
  address: Address,
): Promise<Found | undefined> {
  const sources = await context.refresher.services.db.promptSource.findMany({
    where: {
      reader: context.reader,
      repository: context.repository,
      seenPublicAt: { gt: new Date(context.fence.getTime() - PUBLIC_FOR_MS) },
      // An admin who names their own repository again wants it fetched again.
      subscriptions: { some: {}, none: { guildId } },
    },
  });
  for (const source of sources) {
    const state = lastState(source);
    if (!state?.snapshotId || state.refGone || state.parent || !matchesAddress(source, address, state))
      continue;
    return { key: source, state: { ...state, snapshotId: state.snapshotId }, isFresh: false };
  }
  return undefined;
}

function matchesAddress(
  { revision, folder }: PromptSource,
  { branch, treePath }: Address,
  { repository }: SourceState,
) {
  if (treePath === undefined)
    return !folder && revision === branchRevision(branch ?? repository.defaultBranch);
  return !branch && branchRevision(treePath) === (folder ? `${revision}/${folder}` : revision);
}

async function find(
  context: RefreshContext,
  guildId: string,
  address: Address,
): Promise<Found | ErrorResult> {
  const { metrics, services } = context.refresher;
  const stopTimer = metrics.duration.startTimer();
  const access = await checkGuildAccess(context, guildId);
  if ("error" in access) return access;

  const { repository, credential } = access;
  const client = context.client(credential);
  const { revision, folder, commit } = await client.locate(repository, address);
  const key = { reader: context.reader, repository: repositoryKey(repository), revision, folder };
  const known = await services.db.promptSource.findUnique({
    where: { id: sourceIdOf(key) },
    include: { subscriptions: { select: { guildId: true } } },
  });
  const content = await readContent(
    context,
    client,
    { repository, commit, folder },
    {
      guildIds: [guildId, ...(known?.subscriptions ?? []).map((other) => other.guildId)],
      last: known ? lastState(known) : undefined,
    },
  );
  if (!mayInherit(content.parent, guildId)) return { error: PARENT_NOT_FOUND };
  if (content.snapshotId === undefined) return content;

  stopTimer();
  metrics.fetches.inc({ status: "success" });
  return {
    key,
    state: { ...content, repository, commit, refGone: false, viaApp: credential.kind === "app" },
    isFresh: true,
  };
}

async function save(
  context: RefreshContext,
  change: Change,
  address: Address,
  found: Found,
): Promise<ChangeResult> {
  const { refresher, fence } = context;
  const { key, state, isFresh } = found;
  const sourceId = sourceIdOf(key);
  let earlier: SourceState | undefined;

  const result = await finishChange(refresher.services, change, async (tx) => {
    earlier = lastState(await ensureSource(tx, key));
    if (isFresh) await writeFenced(tx, sourceId, fence, stateColumns(state, fence));
    await join(tx, change.guildId, address, found);
    return true;
  });
  if (!result.applied) return result;

  await scheduleSource(refresher, sourceId, key.reader);
  // The source's other guilds should get the commit that this one has found.
  if (earlier && (earlier.commit !== state.commit || earlier.snapshotId !== state.snapshotId)) {
    await requestRefresh(refresher.services.cluster, { sourceId, cause: "push" });
  }
  return result;
}

async function join(tx: Transaction, guildId: string, address: Address, { key, state }: Found) {
  const { repository } = state;
  // Another folder gets a new rollback history.
  await tx.delivery.deleteMany({ where: { guildId, NOT: { snapshot: { folder: key.folder } } } });
  const placement = {
    sourceId: sourceIdOf(key),
    followsDefault: !address.branch && !address.treePath,
    repository: fullName(repository),
    repositoryId: String(repository.id),
    isPrivate: repository.isPrivate,
    confirmedAt: new Date(),
    ...errorColumns(state.error),
  };
  await subscribe(tx, guildId, placement, { snapshotId: state.snapshotId, commit: state.commit });
}

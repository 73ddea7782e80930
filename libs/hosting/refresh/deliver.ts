import { isDeepStrictEqual } from "node:util";
import { branchRevision, fullName } from "../../github/index.ts";
import type { Prisma, PromptSource, Subscription } from "../../store/index.ts";
import { inChunks } from "../chunks.ts";
import { endsAccess, type SourceError, sourceError, TRANSIENT_REASONS } from "../errors.ts";
import { dropHolds, holdBack } from "../gate/hold.ts";
import { auditRow } from "../guilds/changes.ts";
import { errorColumns } from "../guilds/status.ts";
import { goLive } from "../guilds/pointer.ts";
import {
  ensureSource,
  mayInherit,
  repositoryKey,
  type SourceState,
  stateColumns,
  type Transaction,
  writeFenced,
} from "../sources.ts";
import { mayRead } from "./access.ts";
import { errorOf, type RefreshResult } from "./fetch.ts";
import { PARENT_NOT_FOUND } from "./parent.ts";

/** Well inside the number of parameters that Postgres takes in one statement. */
const GUILDS_PER_STATEMENT = 5000;

export interface Delivered {
  /** Guilds that are now served or told something else. */
  changed: string[];
  /** A source that guilds have moved to, and that has yet to be read. */
  unreadSourceId?: string;
}

/** Hands a refresh's result to each guild on the source, as far as that guild may know of it. */
export async function deliver(
  tx: Transaction,
  { source, fence, staleMs }: { source: PromptSource; fence: Date; staleMs: number },
  result: RefreshResult,
): Promise<Delivered> {
  // Read now, and locked: a guild that changed or cleared its repository during the fetch gets nothing.
  await tx.$executeRaw`SELECT FROM subscriptions WHERE source_id = ${source.id} ORDER BY guild_id FOR UPDATE`;
  const guilds = await tx.subscription.findMany({ where: { sourceId: source.id } });
  const parent = result.kind === "read" ? result.state.parent : undefined;
  const receivers = guilds.filter((guild) => mayReceive(guild, result));
  const readers = receivers.filter(({ guildId }) => mayInherit(parent, guildId));
  const orphans = receivers.filter(
    ({ guildId, errorReason }) => !mayInherit(parent, guildId) && errorReason !== PARENT_NOT_FOUND.reason,
  );
  // Guilds that were already told "not found" are left alone: their counts would show them each push.
  const shutOut = guilds.filter((guild) => !mayReceive(guild, result) && !wasToldNotFound(guild));

  const changed = [
    ...(await deliverError(tx, source, shutOut, sourceError("not-found"))),
    ...(await deliverError(tx, source, orphans, PARENT_NOT_FOUND)),
  ];
  if (result.kind === "denied") return { changed };
  if (result.kind === "failed") {
    return { changed: changed.concat(await deliverError(tx, source, readers, result.error)) };
  }

  const { state } = result;
  const repository = repositoryKey(state.repository);
  const defaultRevision = branchRevision(state.repository.defaultBranch);
  const leaves = ({ followsDefault }: Subscription) => followsDefault && source.revision !== defaultRevision;
  const staying = readers.filter((guild) => !leaves(guild));
  const received = await deliverState(tx, staying, state, staleMs);

  // A source is never renamed, because guilds that are shut out of it must not learn the new name.
  if (repository !== source.repository) {
    const { id } = await ensureSource(tx, { ...source, repository });
    await writeFenced(tx, id, fence, stateColumns(state, fence));
    await moveTo(tx, staying, id);
  }
  if (staying.length === readers.length) return { changed: changed.concat(received) };

  const { id } = await ensureSource(tx, { ...source, repository, revision: defaultRevision });
  await moveTo(tx, readers.filter(leaves), id);
  return { changed: changed.concat(received), unreadSourceId: id };
}

function mayReceive(guild: Subscription, result: RefreshResult): boolean {
  if (!mayRead(result.allowed, guild.guildId)) return false;
  // A guild that was told "not found" hears of no outage or limit, which would show that the repository exists.
  if (result.kind === "failed" && TRANSIENT_REASONS.includes(result.error.reason))
    return !wasToldNotFound(guild) && guild.errorReason !== PARENT_NOT_FOUND.reason;
  if (result.kind !== "read") return true;
  // Another repository may have taken the name. Until it has a snapshot, the old one is simply gone.
  const { state } = result;
  return state.snapshotId !== undefined || String(state.repository.id) === guild.repositoryId;
}

const wasToldNotFound = ({ errorReason, isPrivate, revoked }: Subscription) =>
  errorReason === "not-found" && revoked === isPrivate;

const moveTo = (tx: Transaction, guilds: Subscription[], sourceId: string) =>
  update(tx, guilds, { sourceId });

/** Returns the ids of the guilds for which it changes something. */
async function deliverError(
  tx: Transaction,
  source: PromptSource,
  guilds: Subscription[],
  error: SourceError,
): Promise<string[]> {
  await update(tx, guilds, { refreshes: { increment: 1 }, failedRefreshes: { increment: 1 } });
  // What a guild got while the repository was public stays usable, as it does when a repository is deleted.
  const revoked = endsAccess(error.reason, source)
    ? guilds.filter((guild) => guild.isPrivate && !guild.revoked)
    : [];
  await update(tx, revoked, { revoked: true });
  return idsOf([...revoked, ...(await updateError(tx, guilds, error))]);
}

/** Returns the ids of the guilds for which it changes something. */
async function deliverState(tx: Transaction, guilds: Subscription[], state: SourceState, staleMs: number) {
  const { snapshotId, commit } = state;
  const facts = {
    repository: fullName(state.repository),
    repositoryId: String(state.repository.id),
    isPrivate: state.repository.isPrivate,
    revoked: false,
  };
  const version = snapshotId ? { snapshotId, commit } : undefined;
  await update(tx, guilds, { ...facts, confirmedAt: new Date(), refreshes: { increment: 1 } });

  const replaced = guilds.filter(({ repositoryId }) => repositoryId !== facts.repositoryId);
  await forgetVersions(tx, replaced);
  const isBehind = (guild: Subscription) => guild.snapshotId !== snapshotId || guild.commit !== commit;
  const behind = guilds.filter(isBehind);
  // A guild whose repository was replaced has no last good commit to stay on.
  const pushed = behind.filter(({ repositoryId }) => repositoryId === facts.repositoryId);
  await dropHolds(tx, idsOf(guilds), version);
  const held = version ? await holdBack(tx, idsOf(pushed), version) : new Set<string>();
  if (version)
    await goLive(
      tx,
      idsOf(behind).filter((id) => !held.has(id)),
      version,
    );
  await noteRename(tx, guilds, facts.repository);

  const hadExpired = ({ confirmedAt }: Subscription) => confirmedAt.getTime() + staleMs <= Date.now();
  const updated = guilds.filter(
    (guild) =>
      hadExpired(guild) ||
      !isDeepStrictEqual(guild, { ...guild, ...facts, ...(!held.has(guild.guildId) && version) }),
  );
  return idsOf([...updated, ...(await updateError(tx, guilds, errorOf(state)))]);
}

/** Returns the guilds to which it is news. */
async function updateError(tx: Transaction, guilds: Subscription[], found: SourceError | undefined) {
  const columns = errorColumns(found);
  const uninformed = guilds.filter(
    ({ errorReason, errorProblems }) =>
      errorReason !== columns.errorReason || !isDeepStrictEqual(errorProblems, columns.errorProblems),
  );
  await update(tx, uninformed, columns);
  return uninformed;
}

async function forgetVersions(tx: Transaction, guilds: Subscription[]): Promise<void> {
  await update(tx, guilds, { pinnedSnapshotId: null, pinnedCommit: null });
  for (const ids of inChunks(idsOf(guilds), GUILDS_PER_STATEMENT)) {
    await tx.delivery.deleteMany({ where: { guildId: { in: ids } } });
    await tx.verdict.deleteMany({ where: { guildId: { in: ids } } });
    await tx.experiment.deleteMany({ where: { guildId: { in: ids } } });
  }
}

async function noteRename(tx: Transaction, guilds: Subscription[], newName: string): Promise<void> {
  for (const oldName of new Set(guilds.map(({ repository }) => repository))) {
    if (oldName.toLowerCase() === newName.toLowerCase()) continue;
    const renamed = guilds.filter(({ repository }) => repository === oldName);
    await update(tx, renamed, { renamedFrom: oldName });
    const entry = { actor: "github", action: "rename", detail: `${oldName} → ${newName}` } as const;
    await tx.configChange.createMany({ data: renamed.map(({ guildId }) => auditRow({ guildId, ...entry })) });
  }
}

const idsOf = (guilds: Subscription[]) => [...new Set(guilds.map(({ guildId }) => guildId))];

async function update(
  tx: Transaction,
  guilds: Subscription[],
  data: Prisma.SubscriptionUncheckedUpdateManyInput,
) {
  for (const ids of inChunks(idsOf(guilds), GUILDS_PER_STATEMENT)) {
    await tx.subscription.updateMany({ where: { guildId: { in: ids } }, data });
  }
}

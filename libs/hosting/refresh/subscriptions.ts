// What a refresh writes on the rows of the guilds that deliver.ts has chosen.
import { isDeepStrictEqual } from "node:util";
import { fullName } from "../../github/index.ts";
import type { Prisma, PromptSource, Subscription } from "../../store/index.ts";
import { inChunks } from "../chunks.ts";
import { endsAccess, type SourceError } from "../errors.ts";
import { dropHolds, holdBack } from "../gate/hold.ts";
import { auditRow } from "../guilds/changes.ts";
import { errorColumns } from "../guilds/status.ts";
import { goLive } from "../guilds/pointer.ts";
import type { SourceState, Transaction } from "../sources.ts";
import { errorOf } from "./fetch.ts";

/** Well inside the number of parameters that Postgres takes in one statement. */
const GUILDS_PER_STATEMENT = 5000;

export const moveTo = (tx: Transaction, guilds: Subscription[], sourceId: string) =>
  update(tx, guilds, { sourceId });

/** Returns the ids of the guilds for which it changes something. */
export async function deliverError(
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
export async function deliverState(
  tx: Transaction,
  guilds: Subscription[],
  state: SourceState,
  staleMs: number,
) {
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
  const cleared = idsOf(behind).filter((id) => !held.has(id));
  if (version) await goLive(tx, cleared, version);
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

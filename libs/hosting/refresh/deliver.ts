import { isDeepStrictEqual } from "node:util";
import { branchRevision, fullName } from "../../github/index.ts";
import type { Prisma, PromptSource, Subscription } from "../../store/index.ts";
import { inChunks } from "../chunks.ts";
import { auditRow } from "../guilds/changes.ts";
import { troubleColumns } from "../guilds/standing.ts";
import { GUILDS_PER_STATEMENT, recordDelivery } from "../guilds/versions.ts";
import {
  ensureSource,
  type Reading,
  readingColumns,
  repositoryKey,
  type Transaction,
  writeFenced,
} from "../sources.ts";
import { endsAccess, type Trouble, trouble } from "../trouble.ts";
import { mayRead } from "./access.ts";
import { type Finding, troubleOf } from "./look.ts";

export interface Delivered {
  /** Guilds that are now served or told something else. */
  changed: string[];
  /** A source that guilds have moved to, and that has yet to be read. */
  unreadSourceId?: string;
}

/** Hands a finding to each guild on the source, as far as that guild may know of it. */
export async function deliver(
  tx: Transaction,
  { source, fence, staleMs }: { source: PromptSource; fence: Date; staleMs: number },
  finding: Finding,
): Promise<Delivered> {
  // Read now, and locked: a guild that changed or cleared its repository during the fetch gets nothing.
  await tx.$executeRaw`SELECT FROM subscriptions WHERE source_id = ${source.id} ORDER BY guild_id FOR UPDATE`;
  const guilds = await tx.subscription.findMany({ where: { sourceId: source.id } });
  const readers = guilds.filter((guild) => mayReceive(guild, finding));
  // Rewriting those who know already would show them when a repository that they can't read is pushed to.
  const shutOut = guilds.filter((guild) => !mayReceive(guild, finding) && !knowsItIsGone(guild));

  const changed = await deliverFailure(tx, shutOut, trouble("not-found"));
  if (finding.kind === "denied") return { changed };
  if (finding.kind === "failed")
    return { changed: changed.concat(await deliverFailure(tx, readers, finding.trouble)) };

  const { reading } = finding;
  const repository = repositoryKey(reading.repository);
  const defaultRevision = branchRevision(reading.repository.defaultBranch);
  const leaves = ({ followsDefault }: Subscription) => followsDefault && source.revision !== defaultRevision;
  const staying = readers.filter((guild) => !leaves(guild));
  const received = await deliverReading(tx, staying, reading, staleMs);

  if (repository !== source.repository) {
    const { id } = await ensureSource(tx, { ...source, repository });
    await writeFenced(tx, id, fence, readingColumns(reading, true));
    await update(tx, staying, { sourceId: id });
  }
  if (staying.length === readers.length) return { changed: changed.concat(received) };

  const { id } = await ensureSource(tx, { ...source, repository, revision: defaultRevision });
  await update(tx, readers.filter(leaves), { sourceId: id });
  return { changed: changed.concat(received), unreadSourceId: id };
}

function mayReceive({ guildId, repositoryId }: Subscription, finding: Finding): boolean {
  if (!mayRead(finding.allowed, guildId)) return false;
  // Another repository has taken the name, and has no snapshot to put in place of the old one's.
  const { reading } = finding.kind === "read" ? finding : {};
  return !reading || reading.snapshotId !== undefined || String(reading.repository.id) === repositoryId;
}

const knowsItIsGone = ({ troubleReason, isPrivate, revoked }: Subscription) =>
  troubleReason === "not-found" && revoked === isPrivate;

async function deliverFailure(tx: Transaction, guilds: Subscription[], failure: Trouble): Promise<string[]> {
  await update(tx, guilds, { checks: { increment: 1 }, failedChecks: { increment: 1 } });
  // What a guild got while the repository was public stays its to use, just as if it had been deleted.
  const revoked = endsAccess(failure.reason)
    ? guilds.filter((guild) => guild.isPrivate && !guild.revoked)
    : [];
  await update(tx, revoked, { revoked: true });
  return idsOf([...revoked, ...(await updateTrouble(tx, guilds, failure))]);
}

async function deliverReading(tx: Transaction, guilds: Subscription[], reading: Reading, staleMs: number) {
  const { snapshotId, commit } = reading;
  const facts = {
    repository: fullName(reading.repository),
    repositoryId: String(reading.repository.id),
    isPrivate: reading.repository.isPrivate,
    revoked: false,
    ...(snapshotId && { snapshotId, commit }),
  };
  await update(tx, guilds, { ...facts, confirmedAt: new Date(), checks: { increment: 1 } });

  const replaced = guilds.filter(({ repositoryId }) => repositoryId !== facts.repositoryId);
  await forgetVersions(tx, replaced);
  if (snapshotId) {
    await recordDelivery(tx, idsOf(guilds.filter((guild) => guild.snapshotId !== snapshotId)), {
      snapshotId,
      commit,
    });
  }
  await noteRename(tx, guilds, facts.repository);

  const hadExpired = ({ confirmedAt }: Subscription) => confirmedAt.getTime() + staleMs <= Date.now();
  const updated = guilds.filter(
    (guild) => hadExpired(guild) || !isDeepStrictEqual(guild, { ...guild, ...facts }),
  );
  return idsOf([...updated, ...(await updateTrouble(tx, guilds, troubleOf(reading)))]);
}

/** Returns the guilds to which it is news. */
async function updateTrouble(tx: Transaction, guilds: Subscription[], found: Trouble | undefined) {
  const columns = troubleColumns(found);
  const uninformed = guilds.filter(
    ({ troubleReason, troubleProblems }) =>
      troubleReason !== columns.troubleReason || !isDeepStrictEqual(troubleProblems, columns.troubleProblems),
  );
  await update(tx, uninformed, columns);
  return uninformed;
}

async function forgetVersions(tx: Transaction, guilds: Subscription[]): Promise<void> {
  await update(tx, guilds, { pinnedSnapshotId: null, pinnedCommit: null });
  for (const ids of inChunks(idsOf(guilds), GUILDS_PER_STATEMENT)) {
    await tx.delivery.deleteMany({ where: { guildId: { in: ids } } });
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

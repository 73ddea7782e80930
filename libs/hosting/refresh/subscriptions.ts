import { isDeepStrictEqual } from "node:util";
import { fullName } from "../../github/index.ts";
import type { Prisma, PromptSource, Subscription } from "../../store/index.ts";
import { inChunks } from "../chunks.ts";
import { auditRow } from "../guilds/changes.ts";
import { troubleColumns } from "../guilds/standing.ts";
import { recordDelivery } from "../guilds/versions.ts";
import type { Reading, Transaction } from "../sources.ts";
import { endsAccess, type Trouble } from "../trouble.ts";
import { troubleOf } from "./look.ts";

/** Well inside the number of parameters that Postgres takes in one statement. */
const GUILDS_PER_STATEMENT = 5000;

export const moveTo = (tx: Transaction, guilds: Subscription[], sourceId: string) =>
  update(tx, guilds, { sourceId });

/** Returns the ids of the guilds for which it changes something. */
export async function deliverFailure(
  tx: Transaction,
  source: PromptSource,
  guilds: Subscription[],
  failure: Trouble,
): Promise<string[]> {
  await update(tx, guilds, { checks: { increment: 1 }, failedChecks: { increment: 1 } });
  // What a guild got while the repository was public stays its to use, just as if it had been deleted.
  const revoked = endsAccess(failure.reason, source)
    ? guilds.filter((guild) => guild.isPrivate && !guild.revoked)
    : [];
  await update(tx, revoked, { revoked: true });
  return idsOf([...revoked, ...(await updateTrouble(tx, guilds, failure))]);
}

/** Returns the ids of the guilds for which it changes something. */
export async function deliverReading(
  tx: Transaction,
  guilds: Subscription[],
  reading: Reading,
  staleMs: number,
) {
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

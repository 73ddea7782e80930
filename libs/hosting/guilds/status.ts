import type { Transaction } from "../sources.ts";
import { type SourceError, sourceErrorSchema } from "../errors.ts";
import { readVerdicts, type Verdict } from "../gate/verdicts.ts";

/** Everything that a guild may know about its repository. Serving and every reply start from here. */
export interface GuildStatus {
  guildId: string;
  sourceId: string;
  /** Empty when the prompts are written in the bot. */
  repository: string;
  renamedFrom?: string;
  /** `heads/BRANCH`, or a tag or commit. */
  revision: string;
  folder: string;
  isPrivate: boolean;
  revoked: boolean;
  /** The newest good commit. */
  latest: Version;
  pin?: Version;
  /** What the version in use extends. */
  parent?: { repository: string; commit: string };
  /** With the gate on: of the commit that it holds back, or else of the newest good one. */
  verdict?: Verdict;
  confirmedAt: Date;
  error?: SourceError & { since: Date };
  connectedAt: Date;
  refreshes: number;
  failedRefreshes: number;
}

export interface Version {
  snapshotId: string;
  commit: string;
}

export async function readStatus(db: Transaction, guildId: string): Promise<GuildStatus | undefined> {
  const row = await db.subscription.findUnique({
    where: { guildId },
    include: { source: { select: { revision: true, folder: true } }, config: { select: { gate: true } } },
  });
  if (!row) return undefined;

  const { pinnedSnapshotId, pinnedCommit, errorSince } = row;
  const inUse = await db.promptSnapshot.findUnique({
    where: { id: pinnedSnapshotId ?? row.snapshotId },
    select: { parent: true, parentCommit: true },
  });
  const { parent, parentCommit } = inUse ?? {};
  const current = { OR: [{ isHeld: true }, { snapshotId: row.snapshotId, commit: row.commit }] };
  const verdicts = row.config.gate ? await readVerdicts(db, guildId, current) : [];
  const error = sourceErrorSchema.safeParse({ reason: row.errorReason, problems: row.errorProblems }).data;
  return {
    guildId,
    sourceId: row.sourceId,
    repository: row.repository,
    renamedFrom: row.renamedFrom ?? undefined,
    ...row.source,
    isPrivate: row.isPrivate,
    revoked: row.revoked,
    latest: { snapshotId: row.snapshotId, commit: row.commit },
    pin:
      pinnedSnapshotId && pinnedCommit ? { snapshotId: pinnedSnapshotId, commit: pinnedCommit } : undefined,
    parent: parent && parentCommit ? { repository: parent, commit: parentCommit } : undefined,
    verdict: verdicts.find(({ isHeld }) => isHeld) ?? verdicts[0],
    confirmedAt: row.confirmedAt,
    error: error && errorSince && row.repository ? { ...error, since: errorSince } : undefined,
    connectedAt: row.createdAt,
    refreshes: row.refreshes,
    failedRefreshes: row.failedRefreshes,
  };
}

export function errorColumns(error: SourceError | undefined) {
  return {
    errorReason: error?.reason ?? null,
    errorProblems: error?.problems ?? [],
    errorSince: error ? new Date() : null,
  };
}

import type { Transaction } from "../sources.ts";
import { type Trouble, troubleSchema } from "../trouble.ts";

/** Everything that a guild may know about its repository. Serving and every reply start from here. */
export interface Standing {
  guildId: string;
  sourceId: string;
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
  confirmedAt: Date;
  trouble?: Trouble & { since: Date };
  connectedAt: Date;
  checks: number;
  failedChecks: number;
}

export interface Version {
  snapshotId: string;
  commit: string;
}

export async function readStanding(db: Transaction, guildId: string): Promise<Standing | undefined> {
  const row = await db.subscription.findUnique({
    where: { guildId },
    include: { source: { select: { revision: true, folder: true } } },
  });
  if (!row) return undefined;

  const { pinnedSnapshotId, pinnedCommit, troubleSince } = row;
  const trouble = troubleSchema.safeParse({ reason: row.troubleReason, problems: row.troubleProblems }).data;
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
    confirmedAt: row.confirmedAt,
    trouble: trouble && troubleSince ? { ...trouble, since: troubleSince } : undefined,
    connectedAt: row.createdAt,
    checks: row.checks,
    failedChecks: row.failedChecks,
  };
}

export function troubleColumns(trouble: Trouble | undefined) {
  return {
    troubleReason: trouble?.reason ?? null,
    troubleProblems: trouble?.problems ?? [],
    troubleSince: trouble ? new Date() : null,
  };
}

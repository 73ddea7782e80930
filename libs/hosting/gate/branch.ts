import type { Experiment } from "../../store/index.ts";
import type { Version } from "../guilds/status.ts";
import type { Transaction } from "../sources.ts";
import { isUncleared } from "./hold.ts";
import { isCleared } from "./verdicts.ts";

/**
 * Whether the gate holds back the newest version on an experiment's branch, which is then entered for a verdict.
 * With no version, as when the branch is gone, no more is spent on the last one.
 */
export async function holdBranch(tx: Transaction, experiment: Experiment, version: Version | undefined) {
  const { id: experimentId, guildId, snapshotId: served } = experiment;
  await tx.verdict.updateMany({ where: { experimentId }, data: { experimentId: null } });
  const gated = await tx.subscription.findFirst({ where: { guildId, config: { gate: { isNot: null } } } });
  if (!version || !gated || version.snapshotId === gated.snapshotId) return false;
  if (version.snapshotId === served && !(await isUncleared(tx, guildId, served))) return false;

  const key = { guildId, ...version };
  const { outcome } = await tx.verdict.upsert({
    where: { guildId_snapshotId_commit: key },
    create: { ...key, experimentId, isHeld: false, dueAt: new Date() },
    update: { experimentId },
  });
  return !isCleared(outcome);
}

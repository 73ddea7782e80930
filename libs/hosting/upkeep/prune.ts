import { DAY_MS } from "../../base/durations.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { Database, Prisma } from "../../store/index.ts";
import { inChunks } from "../chunks.ts";
import { KEPT_VERDICTS } from "../gate/verdicts.ts";
import { KEPT_VERSIONS } from "../guilds/versions.ts";
import { USAGE_DAYS } from "../serving/usage.ts";
import { sharedKeyOf } from "../snapshots/tiers.ts";

const AUDIT_DAYS = 365;
const AUDIT_ENTRIES_PER_GUILD = 500;
/** A snapshot is saved a moment before anything points at it. */
const GRACE_MS = 10 * 60_000;
const BATCH = 5000;

const NOT_SERVED = {
  sources: { none: {} },
  liveFor: { none: {} },
  pinnedFor: { none: {} },
  experiments: { none: {} },
};

const ago = (ms: number) => new Date(Date.now() - ms);

/** Keeps history and logs within their bounds. Foreign keys protect live and pinned snapshots besides. */
export async function prune(services: Services): Promise<void> {
  const { db } = services;
  await db.promptUsage.deleteMany({ where: { day: { lte: ago(USAGE_DAYS * DAY_MS) } } });
  await db.configChange.deleteMany({ where: { startedAt: { lt: ago(AUDIT_DAYS * DAY_MS) } } });
  await db.$executeRaw`
    DELETE FROM config_changes WHERE id IN (
      SELECT id FROM (
        SELECT id, row_number() OVER (PARTITION BY guild_id ORDER BY id DESC) AS place FROM config_changes
      ) ranked WHERE place > ${AUDIT_ENTRIES_PER_GUILD})`;
  await db.$executeRaw`
    DELETE FROM snapshot_deliveries WHERE (guild_id, snapshot_id) IN (
      SELECT guild_id, snapshot_id FROM (
        SELECT *, row_number() OVER (PARTITION BY guild_id ORDER BY delivered_at DESC) AS place
        FROM snapshot_deliveries
      ) ranked WHERE place > ${KEPT_VERSIONS})`;
  await db.$executeRaw`
    DELETE FROM verdicts WHERE NOT is_held AND experiment_id IS NULL AND (guild_id, snapshot_id, commit) IN (
      SELECT guild_id, snapshot_id, commit FROM (
        SELECT *, row_number() OVER (PARTITION BY guild_id ORDER BY created_at DESC) AS place FROM verdicts
      ) ranked WHERE place > ${KEPT_VERDICTS}
      EXCEPT SELECT guild_id, snapshot_id, commit FROM snapshot_deliveries)`;
  await dropUnusedSnapshots(services, { usedAt: { lt: ago(GRACE_MS) } });
  await trimHistory(services);
}

export async function dropUnusedSources(
  db: Database,
  where: Prisma.PromptSourceWhereInput = {},
): Promise<void> {
  await db.promptSource.deleteMany({ where: { ...where, subscriptions: { none: {} } } });
}

export async function dropUnusedSnapshots(services: Services, where: Prisma.PromptSnapshotWhereInput) {
  // A verdict goes with its snapshot, and a pin to prompts that failed is refused by it.
  const unused = { ...where, deliveries: { none: {} }, verdicts: { none: {} } };
  await dropSnapshots(services, await listUnserved(services.db, unused), unused);
}

/** Drops the oldest of the snapshots that are kept only for rollbacks or verdicts, until the rest fit. */
async function trimHistory(services: Services): Promise<void> {
  const history = { OR: [{ deliveries: { some: {} } }, { verdicts: { some: {} } }] };
  let keptBytes = 0;
  const overflow = (await listUnserved(services.db, history)).filter(
    ({ size }) => (keptBytes += size) > services.settings.hosting.historyBytes,
  );
  await dropSnapshots(services, overflow, history);
}

function listUnserved(db: Database, where: Prisma.PromptSnapshotWhereInput) {
  return db.promptSnapshot.findMany({
    where: { ...where, ...NOT_SERVED },
    select: { id: true, size: true },
    orderBy: { usedAt: "desc" },
  });
}

/** The conditions are checked again, since a guild may have pinned one of these since they were listed. */
async function dropSnapshots(
  { db, cluster }: Services,
  snapshots: { id: string }[],
  where: Prisma.PromptSnapshotWhereInput,
): Promise<void> {
  const allIds = snapshots.map(({ id }) => id);
  for (const ids of inChunks(allIds, BATCH)) {
    await db.promptSnapshot.deleteMany({ where: { ...where, ...NOT_SERVED, id: { in: ids } } });
    if (cluster.backend === "redis")
      await Promise.all(ids.map((id) => cluster.cache.delete(sharedKeyOf(id))));
  }
}

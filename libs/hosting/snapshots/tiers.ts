import { LRUCache } from "lru-cache";
import type { Services } from "../../cluster/runtime/index.ts";
import { compileSnapshot, type Snapshot } from "../../prompts/index.ts";
import type { ServingMetrics } from "../metrics.ts";
import { unpackFiles } from "./format.ts";

export interface Loaded {
  snapshot: Snapshot;
  tier: "memory" | "redis" | "db";
}

const REDIS_TTL_MS = 6 * 3_600_000;
const FILL_WAIT_MS = 1000;
/** Roughly what compiling adds to the text, for each snapshot and for each of its files and routes. */
const OVERHEAD_BYTES = 512;

export const sharedKeyOf = (snapshotId: string) => `snapshot:${snapshotId}`;

/** Snapshots never change, so no tier is ever invalidated: one that nobody points at just ages out. */
export function openTiers({ db, cluster, settings, log }: Services, metrics: ServingMetrics) {
  const memory = new LRUCache<string, Snapshot>({
    maxSize: settings.hosting.memoryBytes,
    sizeCalculation: ({ size, promptCount, routeCount }) =>
      size + (1 + promptCount + routeCount) * OVERHEAD_BYTES,
  });
  const loading = new Map<string, Promise<Loaded>>();

  async function fromDatabase(id: string) {
    const { files } = await db.promptSnapshot.findUniqueOrThrow({ where: { id }, select: { files: true } });
    return { packed: files, tier: "db" as const };
  }

  async function fromRedis(id: string) {
    const packed = await cluster.cache.get(sharedKeyOf(id));
    return packed && { packed, tier: "redis" as const };
  }

  /** After a push every worker wants the same snapshot at once. One reads Postgres, and the rest share it. */
  async function fillRedis(id: string) {
    const fill = await cluster.locks.withLock(`fill-${id}`, { waitMs: FILL_WAIT_MS }, async () => {
      const filledMeanwhile = await fromRedis(id);
      if (filledMeanwhile) return filledMeanwhile;
      const found = await fromDatabase(id);
      await cluster.cache.set(sharedKeyOf(id), Buffer.from(found.packed), REDIS_TTL_MS);
      return found;
    });
    return fill.acquired ? fill.value : undefined;
  }

  async function throughRedis(id: string) {
    try {
      return (await fromRedis(id)) ?? (await fillRedis(id));
    } catch (err) {
      log.warn({ err }, "could not read a snapshot through Redis");
      return undefined;
    }
  }

  async function loadIntoMemory(id: string): Promise<Loaded> {
    const shared = cluster.backend === "redis" ? await throughRedis(id) : undefined;
    const { packed, tier } = shared ?? (await fromDatabase(id));
    const compiled = compileSnapshot(await unpackFiles(packed));
    if (!compiled.ok) throw new Error(`Snapshot ${id} no longer compiles: ${compiled.reason}`);

    const sizeBefore = memory.calculatedSize;
    memory.set(id, compiled.snapshot);
    metrics.cacheSize.inc({ tier: "memory" }, memory.calculatedSize - sizeBefore);
    return { snapshot: compiled.snapshot, tier };
  }

  return {
    inMemory: (id: string) => memory.get(id),

    async load(id: string): Promise<Loaded> {
      const snapshot = memory.get(id);
      if (snapshot) return { snapshot, tier: "memory" };
      const load = loading.get(id) ?? loadIntoMemory(id).finally(() => loading.delete(id));
      loading.set(id, load);
      return load;
    },

    figures: () => ({ snapshots: memory.size, bytes: memory.calculatedSize, maxBytes: memory.maxSize }),

    close(): void {
      metrics.cacheSize.dec({ tier: "memory" }, memory.calculatedSize);
      memory.clear();
    },
  };
}

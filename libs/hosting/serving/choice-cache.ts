import { EventEmitter, once } from "node:events";
import { LRUCache } from "lru-cache";
import { upTo } from "../../base/cache.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { promptsChanged } from "../events.ts";
import { readExperiment } from "../experiments/experiment.ts";
import { readStatus } from "../guilds/status.ts";
import { readVariables } from "../guilds/variables.ts";
import { requestRefresh } from "../jobs.ts";
import { type Choice, choose, withExperiment } from "./choice.ts";

const MAX_GUILDS = 100_000;
/** Events keep choices fresh. This bounds the harm of one that a dying worker never sent. */
const REREAD_MS = 5 * 60_000;

interface Entry {
  choice?: Choice;
  expiresAt: number;
  pending?: Promise<Choice>;
  /** The refresh that might renew an expired snapshot, which a guild's requests wait for together. */
  renewal?: Promise<void>;
}

/** Each guild's choice of snapshot, kept in memory until an event says that it has changed. */
export async function openChoiceCache({ db, cluster, settings, log }: Services, renewalWaitMs: number) {
  const entries = new LRUCache<string, Entry>(upTo(MAX_GUILDS));
  const changes = new EventEmitter().setMaxListeners(0);

  /** Replaces the entry, so that a read which began before the change is written to one that nobody sees. */
  function expire(guildId: string): void {
    const entry = entries.peek(guildId);
    if (entry) entries.set(guildId, { choice: entry.choice, expiresAt: 0 });
    changes.emit(guildId);
  }

  async function readChoice(guildId: string): Promise<Choice> {
    const { staleMs } = settings.hosting;
    const choice = choose(await readStatus(db, guildId), staleMs);
    // The built-in prompts have no variables, and no experiment.
    if (!choice.snapshotId) return choice;
    const [variables, experiment] = await Promise.all([
      readVariables(db, guildId),
      readExperiment(db, guildId),
    ]);
    return withExperiment({ ...choice, variables }, experiment, staleMs);
  }

  async function reread(guildId: string, entry: Entry): Promise<Choice> {
    try {
      entry.choice = await readChoice(guildId);
      entry.expiresAt = Math.min(entry.choice.validUntil, Date.now() + REREAD_MS);
      entry.renewal = undefined;
      return entry.choice;
    } catch (err) {
      if (!entry.choice || Date.now() >= entry.choice.validUntil) throw err;
      log.warn({ err, guildId }, "could not read a guild's configuration, so the last one stands");
      return entry.choice;
    } finally {
      entry.pending = undefined;
    }
  }

  function held(guildId: string): Choice | undefined {
    const entry = entries.get(guildId);
    return entry && Date.now() < entry.expiresAt ? entry.choice : undefined;
  }

  function entryOf(guildId: string): Entry {
    const entry = entries.get(guildId) ?? { expiresAt: 0 };
    entries.set(guildId, entry);
    return entry;
  }

  async function read(guildId: string): Promise<Choice> {
    const entry = entryOf(guildId);
    return held(guildId) ?? (entry.pending ??= reread(guildId, entry));
  }

  async function awaitRefresh(guildId: string): Promise<void> {
    const changed = once(changes, guildId, { signal: AbortSignal.timeout(renewalWaitMs) }).catch(() => {});
    const { sourceId } = await db.subscription.findUniqueOrThrow({ where: { guildId } });
    await requestRefresh(cluster, { sourceId, cause: "admin" });
    await changed;
  }

  const unsubscribe = await cluster.events.subscribe(promptsChanged, {
    onEvent: (guildIds) => guildIds.forEach(expire),
    onGap: () => Array.from(entries.keys()).forEach(expire),
  });

  return {
    held,
    read,
    /** Asks for a refresh, and waits a little for its result. After one wait in vain, nobody waits again. */
    async renew(guildId: string): Promise<Choice> {
      await (entryOf(guildId).renewal ??= awaitRefresh(guildId));
      return read(guildId);
    },
    count: () => entries.size,
    close: unsubscribe,
  };
}

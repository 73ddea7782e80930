import { setTimeout as sleep } from "node:timers/promises";
import { repeat } from "../../base/lifecycle.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { perspectivesOf, type Snapshot, type Variables } from "../../prompts/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import type { Assignment } from "../experiments/sides.ts";
import { servingMetrics } from "../metrics.ts";
import { type Loaded, openTiers } from "../snapshots/tiers.ts";
import { builtIn, type Choice, chooseSide, type Fallback, type Origin } from "./choice.ts";
import { openChoiceCache } from "./choice-cache.ts";
import { createUsageTally } from "./usage.ts";

/** A failed read is most often a connection that has just been dropped, and the next works. */
const RETRY_MS = 250;

/** All are unset for a guild that has no prompts of its own. */
export interface GuildPrompts {
  snapshot?: Snapshot;
  origin?: Origin;
  fallback?: Fallback;
  /** For the context. */
  variables?: Variables;
  /** Set when the member takes part in an experiment. */
  assignment?: Assignment;
}

export interface HostingOptions {
  /** How long a summary waits for GitHub when its guild's snapshot has expired without a refresh. */
  renewalWaitMs?: number;
  saveUsageMs?: number;
}

export type Hosting = Awaited<ReturnType<typeof openHosting>>;

/** Answers "which prompts does this guild use?" from memory. It never talks to GitHub. */
export async function openHosting(services: Services, options: HostingOptions = {}) {
  const { renewalWaitMs = 5000, saveUsageMs = 10_000 } = options;
  const metrics = servingMetrics(services.metrics);
  const tiers = openTiers(services, metrics);
  const choices = await openChoiceCache(services, renewalWaitMs);
  const usage = createUsageTally(services.db);
  const onSaveError = (err: unknown) => services.log.warn({ err }, "could not save prompt usage");
  const saving = repeat(saveUsageMs, () => usage.save(), onSaveError);

  async function load(choose: () => Promise<Choice>, log: Logger): Promise<[Choice, Loaded?]> {
    async function attempt(): Promise<[Choice, Loaded?]> {
      const choice = await choose();
      return choice.snapshotId ? [choice, await tiers.load(choice.snapshotId)] : [choice];
    }
    try {
      return await attempt().catch(() => sleep(RETRY_MS).then(attempt));
    } catch (err) {
      log.error({ err }, "could not read a guild's prompts");
      return [builtIn("unreadable")];
    }
  }

  async function chooseOrRenew(guildId: string): Promise<Choice> {
    const choice = await choices.read(guildId);
    return choice.fallback?.reason === "expired" ? choices.renew(guildId) : choice;
  }

  function serve(
    guildId: string,
    log: Logger,
    { origin, fallback, variables, assignment }: Choice,
    loaded?: Loaded,
  ): GuildPrompts {
    if (loaded) {
      usage.of(guildId)[loaded.tier]++;
      metrics.hits.inc({ tier: loaded.tier });
      log.debug({ guildId, commit: origin?.commit, tier: loaded.tier }, "served a snapshot");
    } else if (fallback) {
      usage.of(guildId).misses++;
      metrics.misses.inc();
    }
    if (fallback) {
      usage.of(guildId).fallbacks++;
      metrics.fallbacks.inc({ reason: fallback.reason });
      log.warn(
        { guildId, reason: fallback.reason, served: loaded ? "stale" : "built-in" },
        "used fallback prompts",
      );
    }
    return { snapshot: loaded?.snapshot, origin, fallback, variables, assignment };
  }

  /** The same answer as `promptsFor`, for reports and autocomplete: it isn't counted, and never waits. */
  async function peek(guildId: string): Promise<GuildPrompts> {
    const [{ origin, fallback, variables }, loaded] = await load(() => choices.read(guildId), services.log);
    return { snapshot: loaded?.snapshot, origin, fallback, variables };
  }

  return {
    /** Never fails: whatever goes wrong, the member gets a summary and its footer says why it differs. */
    async promptsFor(guildId: string, log = services.log, memberId?: string): Promise<GuildPrompts> {
      const held = choices.held(guildId);
      const choice = held && chooseSide(held, guildId, memberId);
      const snapshot = choice?.snapshotId && tiers.inMemory(choice.snapshotId);
      if (snapshot) return serve(guildId, log, choice, { snapshot, tier: "memory" });
      const choose = () => chooseOrRenew(guildId).then((read) => chooseSide(read, guildId, memberId));
      return serve(guildId, log, ...(await load(choose, log)));
    },

    peek,

    /** Checks no access, so the id must come from the status of the guild that will see the snapshot. */
    snapshot: async (id: string) => (await tiers.load(id)).snapshot,

    perspectivesFor: async (guildId: string) => perspectivesOf((await peek(guildId)).snapshot),

    /** This process's cache, for `/readyz`. */
    figures: () => ({ guilds: choices.count(), ...tiers.figures() }),

    async close(): Promise<void> {
      choices.close();
      await saving.stop();
      await usage.save().catch(onSaveError);
      tiers.close();
    },
  };
}

import { setTimeout as sleep } from "node:timers/promises";
import { type IIdentifyThrottler, type REST, Routes, SimpleIdentifyThrottler } from "discord.js";
import { z } from "zod";
import { messageOf } from "../../libs/base/failure.ts";
import type { Services } from "../../libs/cluster/runtime/index.ts";
import type { DiscordSettings } from "../../libs/config/index.ts";
import { sessionsSpent } from "../../libs/discord/index.ts";

/** Discord's window is five seconds; the sixth covers the time from taking a turn to the identify arriving. */
const IDENTIFY_WINDOW_SECONDS = 6;
const RECHECK_SESSIONS_MS = 60_000;

const gatewaySchema = z.object({
  shards: z.number(),
  session_start_limit: z.object({
    remaining: z.number(),
    reset_after: z.number(),
    max_concurrency: z.number(),
  }),
});

export interface ShardPlan {
  /** In the whole cluster. */
  count: number;
  /** On this host. */
  ids: number[];
  maxConcurrency: number;
}

export const shardOf = (guildId: string, count: number) => Number((BigInt(guildId) >> 22n) % BigInt(count));

async function askGateway(rest: REST) {
  const { shards, session_start_limit: limit } = gatewaySchema.parse(await rest.get(Routes.gatewayBot()));
  return {
    recommendedShards: shards,
    maxConcurrency: limit.max_concurrency,
    // As many other shards as may identify at once could be about to use a session each.
    spareSessions: limit.remaining - limit.max_concurrency,
    resetAfterMs: limit.reset_after,
  };
}

export async function planShards(rest: REST, settings: DiscordSettings): Promise<ShardPlan> {
  const { recommendedShards, maxConcurrency, spareSessions, resetAfterMs } = await askGateway(rest);
  const count = settings.shardCount ?? recommendedShards;
  const ids = settings.shardIds ?? Array.from({ length: count }, (_, id) => id);
  if (spareSessions < ids.length) throw sessionsSpent(resetAfterMs);
  return { count, ids, maxConcurrency };
}

/**
 * Gives the cluster's shards their turns to identify, and keeps a shard that reconnects from using the day's
 * last session. It throws only when aborted, because discord.js identifies anyway after any other error.
 */
export function clusterThrottler(
  { cluster, log }: Pick<Services, "cluster" | "log">,
  rest: REST,
  { maxConcurrency }: ShardPlan,
  windowSeconds = IDENTIFY_WINDOW_SECONDS,
): IIdentifyThrottler {
  const turns = cluster.limiter({ name: "identify", points: 1, windowSeconds });
  const alone = new SimpleIdentifyThrottler(maxConcurrency);

  async function waitForSession(shard: number, signal: AbortSignal): Promise<void> {
    for (;;) {
      const { spareSessions, resetAfterMs } = await askGateway(rest).catch(() => ({
        spareSessions: undefined,
        resetAfterMs: windowSeconds * 1000,
      }));
      if (spareSessions === undefined) log.warn({ shard }, "Discord isn't answering, so the shard waits");
      else if (spareSessions > 0) return;
      else log.error({ shard, resetAfterMs }, "today's sessions are nearly used up, so the shard waits");
      await sleep(Math.min(resetAfterMs, RECHECK_SESSIONS_MS), undefined, { signal });
    }
  }

  async function waitForTurn(shard: number, signal: AbortSignal): Promise<void> {
    for (;;) {
      const turn = await turns.take(String(shard % maxConcurrency));
      if (turn.ok) return;
      await sleep(turn.retryAfterMs, undefined, { signal });
    }
  }

  return {
    async waitForIdentify(shard, signal) {
      await waitForSession(shard, signal);
      try {
        await waitForTurn(shard, signal);
      } catch (error) {
        signal.throwIfAborted();
        log.warn({ shard, reason: messageOf(error) }, "identifying without the cluster's coordination");
        await alone.waitForIdentify(shard, signal);
      }
      signal.throwIfAborted();
    },
  };
}

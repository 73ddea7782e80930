import type { RESTOptions } from "discord.js";
import { Counter, Gauge, Histogram } from "prom-client";
import type { Registry } from "../../libs/telemetry/index.ts";

const CALLBACK_ROUTE = /\/interactions\/(\d+)\//;

export type Outcome = "answered" | "refused" | "failed";

export function createInteractionMetrics(registry: Registry) {
  const registers = [registry];
  const outcomes = new Counter({
    name: "guildbrief_interactions_total",
    help: "Interactions by command, and whether it was answered, refused with a reason, or failed",
    labelNames: ["command", "outcome"],
    registers,
  });
  const acknowledgements = new Histogram({
    name: "guildbrief_interaction_ack_seconds",
    help: "Time from an interaction arriving to Discord answering its acknowledgement",
    labelNames: ["command"],
    buckets: [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 3],
    registers,
  });
  const timers = new Map<string | undefined, () => void>();

  return {
    /** Returns a function to call when the interaction has been dealt with. */
    begin(interactionId: string, command: string) {
      timers.set(interactionId, acknowledgements.startTimer({ command }));
      return (outcome: Outcome) => {
        timers.delete(interactionId);
        outcomes.inc({ command, outcome });
      };
    },

    /** Watching the requests measures every way of acknowledging, with no help from the commands. */
    timing(makeRequest: RESTOptions["makeRequest"]): RESTOptions["makeRequest"] {
      return async (url, init) => {
        const response = await makeRequest(url, init);
        timers.get(CALLBACK_ROUTE.exec(url)?.[1])?.();
        return response;
      };
    },
  };
}

export type InteractionMetrics = ReturnType<typeof createInteractionMetrics>;

export function registerShardMetrics(
  registry: Registry,
  read: () => { guilds: number; shards: { id: number; ready: boolean }[] },
): void {
  new Gauge({
    name: "guildbrief_shard_up",
    help: "Whether a shard of this process is connected and serving",
    labelNames: ["shard"],
    registers: [registry],
    collect() {
      for (const { id, ready } of read().shards) this.set({ shard: id }, Number(ready));
    },
  });
  new Gauge({
    name: "guildbrief_guilds",
    help: "Guilds on this process's shards",
    registers: [registry],
    collect() {
      this.set(read().guilds);
    },
  });
}

import { Counter, Gauge, Histogram } from "prom-client";
import { withDeadline } from "../base/lifecycle.ts";
import type { Registry } from "../telemetry/index.ts";
import type { BullQueue } from "./backend.ts";

const COUNT_DEADLINE_MS = 2000;

export function createQueueMetrics(registry: Registry, queues: () => BullQueue[]) {
  const registers = [registry];
  return {
    depth: new Gauge({
      name: "guildbrief_queue_jobs",
      help: "Jobs in a queue, in the whole cluster, by state",
      labelNames: ["queue", "state"],
      registers,
      async collect() {
        this.reset();
        const count = async (queue: BullQueue) => {
          const counting = queue.getJobCounts("waiting", "prioritized", "active", "delayed", "failed");
          const { waiting = 0, prioritized = 0, active = 0, delayed = 0, failed = 0 } = await counting;
          for (const [state, jobs] of Object.entries({
            waiting: waiting + prioritized,
            active,
            delayed,
            failed,
          })) {
            this.set({ queue: queue.name, state }, jobs);
          }
        };
        // While the store is away these series are absent, and the other metrics are still served.
        await Promise.allSettled(queues().map((queue) => withDeadline(COUNT_DEADLINE_MS, count(queue))));
      },
    }),
    wait: new Histogram({
      name: "guildbrief_queue_wait_seconds",
      help: "Time from a job being due to its first run",
      labelNames: ["queue"],
      buckets: [0.01, 0.05, 0.25, 1, 5, 15, 60, 300],
      registers,
    }),
    runs: new Counter({
      name: "guildbrief_job_runs_total",
      help: "Runs of jobs, by outcome",
      labelNames: ["queue", "outcome"],
      registers,
    }),
  };
}

export type QueueMetrics = ReturnType<typeof createQueueMetrics>;

import { z } from "zod";
import { type Cluster, defineQueue } from "../cluster/index.ts";

const MAX_FETCHES_AT_ONCE = 20;

/** Lower goes first. */
export const PRIORITY = { admin: 1, push: 2, background: 3 };

const numericId = z.string().regex(/^(0|[1-9]\d{0,19})$/);

const refresh = z.object({
  /** A refresh of a source, which nobody is answered about. The kind "refresh" is an admin's command. */
  kind: z.literal("check"),
  sourceId: z.string(),
  cause: z.enum(["schedule", "retry", "push", "admin"]),
  /** The guild that asked for it, and that pays for its requests. */
  guildId: numericId.optional(),
  /** Check access to the repository even if its head has not moved. */
  isThorough: z.boolean().optional(),
  /** Refresh the branch of that guild's experiment, in place of the source. */
  isExperiment: z.boolean().optional(),
  /** From 1: it follows up a webhook, and is skipped if the commit that was announced has been seen. */
  recheck: z.int().optional(),
});

const command = z.object({
  guildId: numericId,
  correlationId: z.string(),
  /** Where the answer goes, unless the dashboard asked. Hosting only carries it. */
  reply: z.object({ applicationId: numericId, sealedToken: z.string() }).optional(),
  /** Epoch milliseconds. */
  askedAt: z.number(),
});

const address = z.object({
  owner: z.string(),
  name: z.string(),
  branch: z.string().optional(),
  treePath: z.string().optional(),
});

const job = z.discriminatedUnion("kind", [
  refresh,
  command.extend({ kind: z.literal("set"), changeId: z.int(), address }),
  command.extend({ kind: z.literal("pin"), changeId: z.int(), ref: z.string() }),
  command.extend({ kind: z.literal("experiment"), changeId: z.int(), branch: z.string(), share: z.int() }),
  command.extend({ kind: z.enum(["test", "refresh"]) }),
]);

export type RefreshJob = z.output<typeof refresh>;
export type CommandJob = Exclude<z.output<typeof job>, RefreshJob>;

/** All work that needs GitHub shares one queue, so that one limit and one order of priority cover it. */
export const refreshQueue = defineQueue({
  name: "refresh",
  payload: job,
  retry: { attempts: 4, delayMs: 1000 },
  globalConcurrency: MAX_FETCHES_AT_ONCE,
  title: (task) =>
    task.kind === "check"
      ? `check ${task.sourceId} (${task.cause}) for ${task.guildId ?? "its servers"}`
      : `prompt ${task.kind} for ${task.guildId}`,
  runsOnce: ({ kind }) => kind !== "check",
});

export function requestRefresh(cluster: Cluster, request: Omit<RefreshJob, "kind">, delayMs?: number) {
  const { sourceId, cause, guildId = "all", isThorough = false, recheck } = request;
  const id = `${cause}-${request.isExperiment ? "experiment" : sourceId}-${guildId}-${isThorough}`;
  return cluster.queue(refreshQueue).add(
    { kind: "check", ...request },
    {
      priority: cause === "admin" || cause === "push" ? PRIORITY[cause] : PRIORITY.background,
      delayMs,
      // A refresh that is already running may have read the head before this request's push.
      deduplication: { id: recheck ? `${id}-${recheck}` : id, keepLastIfActive: true },
    },
  );
}

export function requestCommand(cluster: Cluster, command: CommandJob) {
  return cluster.queue(refreshQueue).add(command, { id: command.correlationId, priority: PRIORITY.admin });
}

import { z } from "zod";
import { type Cluster, defineQueue } from "../cluster/index.ts";
import { replyTarget, snowflake } from "../discord/index.ts";

const MAX_FETCHES_AT_ONCE = 20;

/** Lower goes first. */
export const PRIORITY = { admin: 1, push: 2, background: 3 };

const check = z.object({
  kind: z.literal("check"),
  sourceId: z.string(),
  cause: z.enum(["schedule", "retry", "push", "admin"]),
  /** The guild that asked for it, and that pays for its requests. */
  guildId: snowflake.optional(),
  /** Ask about the repository itself even if its head has not moved. */
  isThorough: z.boolean().optional(),
});

const command = z.object({
  guildId: snowflake,
  correlationId: z.string(),
  reply: replyTarget,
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
  check,
  command.extend({ kind: z.literal("set"), changeId: z.int(), address }),
  command.extend({ kind: z.literal("pin"), changeId: z.int(), ref: z.string() }),
  command.extend({ kind: z.enum(["test", "refresh"]) }),
]);

export type CheckJob = z.output<typeof check>;
export type CommandJob = Exclude<z.output<typeof job>, CheckJob>;

/** All work that needs GitHub shares one queue, so that one limit and one order of priority cover it. */
export const refreshQueue = defineQueue({
  name: "refresh",
  payload: job,
  retry: { attempts: 4, delayMs: 1000 },
  globalConcurrency: MAX_FETCHES_AT_ONCE,
});

export function requestCheck(cluster: Cluster, check: Omit<CheckJob, "kind">, delayMs?: number) {
  const { sourceId, cause, guildId = "all", isThorough = false } = check;
  return cluster.queue(refreshQueue).add(
    { kind: "check", ...check },
    {
      priority: cause === "admin" || cause === "push" ? PRIORITY[cause] : PRIORITY.background,
      delayMs,
      // A check that is already running may have read the head before this request's push.
      deduplication: { id: `${cause}-${sourceId}-${guildId}-${isThorough}`, keepLastIfActive: true },
    },
  );
}

export function requestCommand(cluster: Cluster, command: CommandJob) {
  return cluster.queue(refreshQueue).add(command, { priority: PRIORITY.admin });
}

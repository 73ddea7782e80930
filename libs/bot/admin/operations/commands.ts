import { Failure } from "../../../base/failure.ts";
import type { Services } from "../../../cluster/runtime/index.ts";
import { type CommandJob, failIfPending, requestCommand } from "../../../hosting/index.ts";

type WithoutEnvelope<Job> = Job extends unknown
  ? Omit<Job, "guildId" | "correlationId" | "reply" | "askedAt">
  : never;

/** What is left to the fetcher, because it needs GitHub. */
export type Command = WithoutEnvelope<CommandJob>;

export async function queueCommand(
  { cluster, db, log }: Pick<Services, "cluster" | "db" | "log">,
  job: CommandJob,
) {
  try {
    await requestCommand(cluster, job);
  } catch (err) {
    log.error({ err }, "could not queue a command");
    if ("changeId" in job) await failIfPending(db, job.changeId);
    throw new Failure({
      kind: "transport",
      code: "QUEUE_UNAVAILABLE",
      message: "My work queue can't be reached, so nothing was changed.",
      suggestion: "Try again in a minute.",
    });
  }
}

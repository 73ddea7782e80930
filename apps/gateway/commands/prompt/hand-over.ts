import { Failure } from "../../../../libs/base/failure.ts";
import { sealReplyTarget } from "../../../../libs/discord/index.ts";
import { type Address, fullName, parseAddress } from "../../../../libs/github/index.ts";
import {
  beginChange,
  type CommandJob,
  failIfPending,
  PRIORITY,
  recordChange,
  requestCommand,
} from "../../../../libs/hosting/index.ts";
import { type Answer, type Call, type Handler, withRepository } from "./call.ts";

export const set: Handler = async (call) => {
  const { options } = call.interaction;
  // Only the parts are kept, because a pasted clone address may hold a token.
  const address = parseAddress(options.getString("repo_url", true), options.getString("branch") ?? undefined);
  const change = await beginChange(call.services.db, {
    ...call.author,
    action: "set",
    detail: spell(address),
  });
  return handOver(call, { ...envelope(call), kind: "set", changeId: change.id, address });
};

export async function pinTo(call: Call, ref: string): Promise<Answer> {
  const change = await beginChange(call.services.db, { ...call.author, action: "pin", detail: ref });
  return handOver(call, { ...envelope(call), kind: "pin", changeId: change.id, ref });
}

export const test = withRepository((call) => handOver(call, { ...envelope(call), kind: "test" }));

export const refresh = withRepository(async (call) => {
  await recordChange(call.services.db, { ...call.author, action: "refresh" });
  return handOver(call, { ...envelope(call), kind: "refresh" });
});

function envelope({ interaction, services, correlationId }: Call) {
  const reply = sealReplyTarget(interaction, services.vault);
  return { guildId: interaction.guildId, correlationId, reply, askedAt: interaction.createdTimestamp };
}

async function handOver({ services, log, tracker }: Call, job: CommandJob): Promise<Answer> {
  const { correlationId, guildId, reply } = job;
  const askedAt = new Date(job.askedAt);
  await tracker.record({ correlationId, guildId, askedAt, reply, priority: PRIORITY.admin, payload: job });
  try {
    await requestCommand(services.cluster, job);
    return "handed-over";
  } catch (err) {
    log.error({ err }, "could not queue a command");
    tracker.forget(correlationId);
    if ("changeId" in job) await failIfPending(services.db, job.changeId);
    throw new Failure({
      kind: "transport",
      code: "QUEUE_UNAVAILABLE",
      message: "My work queue can't be reached, so nothing was changed.",
      suggestion: "Try again in a minute.",
    });
  }
}

function spell({ treePath, branch, ...repository }: Address): string {
  return fullName(repository) + (treePath ? `/tree/${treePath}` : "") + (branch ? ` (${branch})` : "");
}

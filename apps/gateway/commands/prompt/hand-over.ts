import { operations } from "../../../../libs/bot/admin/index.ts";
import { sealReplyTarget } from "../../../../libs/discord/index.ts";
import { PRIORITY } from "../../../../libs/hosting/index.ts";
import { type Answer, type Call, type Handler, withRepository } from "./call.ts";

export const set: Handler = async (call) => {
  const { options } = call.interaction;
  const [url, branch] = [options.getString("repo_url", true), options.getString("branch") ?? undefined];
  return handOver(call, await operations.connect(call.services, call.author, url, branch));
};

export const test = withRepository((call) => handOver(call, { kind: "test" }));

export const refresh = withRepository(async (call) =>
  handOver(call, await operations.refresh(call.services, call.author)),
);

export async function handOver(call: Call, command: operations.Command): Promise<Answer> {
  const { interaction, services, correlationId, log, tracker } = call;
  const { guildId, createdAt: askedAt } = interaction;
  const reply = sealReplyTarget(interaction, services.vault);
  const job = { ...command, guildId, correlationId, reply, askedAt: askedAt.getTime() };
  await tracker.record({ correlationId, guildId, askedAt, reply, priority: PRIORITY.admin, payload: job });
  try {
    await operations.queueCommand({ ...services, log }, job);
    return "handed-over";
  } catch (error) {
    tracker.forget(correlationId);
    throw error;
  }
}

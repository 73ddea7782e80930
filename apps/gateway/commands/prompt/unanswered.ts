import { isPending } from "../../../../libs/bot/requests/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { createDiscord } from "../../../../libs/discord/index.ts";
import { type CommandJob, failIfPending, tooSlow } from "../../../../libs/hosting/index.ts";
import type { Logger } from "../../../../libs/telemetry/index.ts";

/** After the fetcher would have given up, and before the interaction's token expires. */
const LAST_CALL_MS = 14 * 60_000;

export type UnansweredWatch = ReturnType<typeof watchUnanswered>;

/** Answers a command that no fetcher did, because none is running or its job was lost with Redis. */
export function watchUnanswered(services: Services) {
  const discord = createDiscord(services);
  const timers = new Set<NodeJS.Timeout>();

  async function answerIfNobodyHas(job: CommandJob, log: Logger): Promise<void> {
    if (!isPending(await discord.readReply(job.reply))) return;
    log.warn("no fetcher answered a command in time");
    if ("changeId" in job) await failIfPending(services.db, job.changeId);
    await discord.editReply(job.reply, tooSlow());
  }

  return {
    watch(job: CommandJob, log: Logger): void {
      const timer = setTimeout(
        () => {
          timers.delete(timer);
          // An admin who has dismissed the reply leaves nothing to read, which is no cause for a warning.
          answerIfNobodyHas(job, log).catch((err: unknown) =>
            log.debug({ err }, "could not look at a reply"),
          );
        },
        Math.max(0, job.askedAt + LAST_CALL_MS - Date.now()),
      );
      timers.add(timer);
    },
    close: () => timers.forEach(clearTimeout),
  };
}

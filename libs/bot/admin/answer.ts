import { type Job, type JobResult, Postpone } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { type Discord, isFault } from "../../discord/index.ts";
import { AllowanceSpent, type CommandJob, failIfPending, refreshQueue } from "../../hosting/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { type Tracker, trackRequests } from "../requests/index.ts";
import type { Card } from "./card.ts";
import { type Fetcher, runCommand } from "./commands.ts";
import { noticeOf } from "./notice.ts";
import { apology, interrupted, outOfRequests, tooSlow } from "./replies/fetched.ts";
import { leaveResult } from "./results.ts";

/** An interaction can be answered for fifteen minutes. A change that nobody could be told of is not begun. */
const GIVE_UP_MS = 12 * 60_000;
/** After the fetcher would have given up, and before the interaction's token expires. */
const LAST_CALL_MS = 14 * 60_000;

/** Whatever happens to a command, it ends in one edit of its reply. */
export async function answerCommand(
  fetcher: Fetcher & { discord: Discord },
  job: Job<CommandJob>,
): Promise<JobResult> {
  const { payload: command } = job;
  const { guildId, correlationId, kind, askedAt } = command;
  const { services } = fetcher.refresher;
  const log = services.log.child({ correlationId, guildId, command: `prompt ${kind}` });

  let result: JobResult = { outcome: "answered" };
  const answer =
    Date.now() - askedAt > GIVE_UP_MS
      ? tooSlow()
      : await runCommand(fetcher, command, log).catch((error: unknown) => {
          result = error instanceof AllowanceSpent ? { outcome: "refused" } : { outcome: "failed", error };
          return giveUp(error, job, log);
        });
  if ("changeId" in command) {
    const onError = (err: unknown) => log.warn({ err }, "could not complete an audit entry");
    await failIfPending(services.db, command.changeId).catch(onError);
  }

  try {
    if (command.reply) await fetcher.discord.editReply(command.reply, answer);
    else await leaveResult(services, command, { value: noticeOf(answer) });
    log.info("answered a command");
  } catch (err) {
    if (!isFault(err, "DISCORD_REPLY_GONE")) throw err;
    log.warn({ err }, "the reply to a command is gone");
  }
  return result;
}

/** What to say about an error. It is thrown again instead, while another run of the job may do better. */
function giveUp(err: unknown, { payload, isLastAttempt }: Job<CommandJob>, log: Logger): Card {
  if (err instanceof AllowanceSpent) {
    if (err.madeProgress) throw new Postpone(err.retryAfterMs);
    return outOfRequests(err.retryAfterMs);
  }
  if (err instanceof Postpone || !isLastAttempt) throw err;
  log.error({ err }, "a command failed");
  return apology(payload.correlationId);
}

/** Sees that a command is answered even if its gateway dies, no fetcher is running, or its job is lost. */
export function trackCommands(services: Services): Tracker {
  return trackRequests(services, {
    queue: refreshQueue,
    lastCallMs: LAST_CALL_MS,
    async apology(payload) {
      if (payload === null) return interrupted();
      const command = refreshQueue.payload.parse(payload);
      if ("changeId" in command) await failIfPending(services.db, command.changeId);
      return tooSlow();
    },
  });
}

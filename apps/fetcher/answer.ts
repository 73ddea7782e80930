import { type Job, Postpone } from "../../libs/cluster/index.ts";
import { type Discord, isFault } from "../../libs/discord/index.ts";
import {
  AllowanceSpent,
  type Card,
  type CommandJob,
  failIfPending,
  tooSlow,
} from "../../libs/hosting/index.ts";
import type { Logger } from "../../libs/telemetry/index.ts";
import { type Desk, runCommand } from "./commands.ts";
import { apology, outOfRequests } from "./replies.ts";

/** An interaction can be answered for fifteen minutes. A change that nobody could be told of is not begun. */
const GIVE_UP_MS = 12 * 60_000;

/** Whatever happens to a command, it ends in one edit of its reply. */
export async function answerCommand(desk: Desk & { discord: Discord }, job: Job<CommandJob>): Promise<void> {
  const { payload: command } = job;
  const { guildId, correlationId, kind, askedAt } = command;
  const { services } = desk.refresher;
  const log = services.log.child({ correlationId, guildId, command: `prompt ${kind}` });

  const answer =
    Date.now() - askedAt > GIVE_UP_MS
      ? tooSlow()
      : await runCommand(desk, command, log).catch((error: unknown) => giveUp(error, job, log));
  if ("changeId" in command) {
    const onError = (err: unknown) => log.warn({ err }, "could not complete an audit entry");
    await failIfPending(services.db, command.changeId).catch(onError);
  }

  try {
    await desk.discord.editReply(command.reply, answer);
    log.info("answered a command");
  } catch (err) {
    if (!isFault(err, "DISCORD_REPLY_GONE")) throw err;
    log.warn({ err }, "the reply to a command is gone");
  }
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

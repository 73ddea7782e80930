import { randomUUID } from "node:crypto";
import { Counter } from "prom-client";
import { Failure } from "../../base/failure.ts";
import { type JobResult, Postpone } from "../../cluster/index.ts";
import type { Running, Services } from "../../cluster/runtime/index.ts";
import { isFault, MAX_CONTENT, snowflakeAt } from "../../discord/index.ts";
import { readGuildSettings } from "../../hosting/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { confirmReadable, requireAllowed } from "../access/index.ts";
import { clockOf, isLasting, type SchedulerOptions, startScheduler, type Attempt } from "../digests/index.ts";
import type { Pipeline } from "../pipeline.ts";
import type { MemberKey } from "../privacy/opt-outs.ts";
import { summaryButtons } from "../reply/index.ts";
import { findCatchup, forgetMember, markCaughtUp } from "./progress.ts";
import * as schedules from "./schedules.ts";
import { catchupWriter } from "./write.ts";

/** Long enough for any store to restart. An unexplained error that outlasts it is a bug. */
const GIVE_UP_AFTER_MS = 60 * 60_000;
const DMS_CLOSED = "Your DMs were closed to me, so I stopped the schedule.";
const OWN_FAULT = "A fault on my side stopped it.";
const HOW_TO_END = "-# To end these, run `/catchup schedule:off` in that server.";

type Outcome = "sent" | "quiet" | "turned_off" | "cancelled" | "skipped" | "left" | "dms_closed";

interface Run {
  row: schedules.Scheduled;
  member: MemberKey;
  until: Date;
  correlationId: string;
  log: Logger;
}

/** Sends scheduled catch-ups by DM. */
export function startCatchups(
  services: Services,
  pipeline: Pipeline,
  options: SchedulerOptions = {},
): Running {
  const { db, settings } = services;
  const { discord } = pipeline;
  const now = clockOf(options);
  const write = catchupWriter(services, pipeline);
  const runs = new Counter({
    name: "guildbrief_catchup_runs_total",
    help: "Runs of scheduled catch-ups, by how they ended",
    labelNames: ["outcome"],
    registers: [services.metrics],
  });

  async function send({ row, member, until, correlationId, log }: Run, lost: AbortSignal): Promise<Outcome> {
    const { guildId, userId } = member;
    requireAllowed(guildId, settings.discord.allowedGuilds);
    const isOff = async () => !(await readGuildSettings(db, guildId)).allowsCatchupSchedules;
    if (await isOff()) return "turned_off";

    const before = snowflakeAt(until);
    const order = { correlationId, member, range: { before }, timeZone: row.timeZone, isScheduled: true };
    const written = await write(order, { log, signal: lost });
    if (written.status === "empty") return "quiet";

    // Writing can take minutes, in which the member may have lost a role, or anyone have changed their mind.
    await confirmReadable(discord, userId, written.subject);
    if (await isOff()) return "turned_off";
    if (!(await schedules.isStillDue(db, row))) return "cancelled";
    lost.throwIfAborted();

    const { message } = written;
    const content = `${message.content}\n${HOW_TO_END}`;
    const components = [summaryButtons(correlationId, { isDirect: true })];
    const direct = { ...message, ...(content.length <= MAX_CONTENT && { content }), components };
    await discord.directMessage(userId, direct, `catchup-${guildId}-${userId}-${before}`);
    await markCaughtUp(db, member, before);
    return "sent";
  }

  /** Throws to have the run tried again. One that is skipped leaves its period to the next. */
  async function settle(error: unknown, { row, member, until }: Run, attempt: Attempt): Promise<Outcome> {
    const code = error instanceof Failure ? error.code : undefined;
    if (code === "ACCESS_CHANGED") throw new Postpone(0);
    if (code === "MEMBER_GONE") {
      await forgetMember(db, member);
      return "left";
    }
    if (isFault(error, "DISCORD_DM_CLOSED")) {
      await schedules.endSchedule(db, member, DMS_CLOSED);
      return "dms_closed";
    }
    const isStuck = !code && attempt.isLastAttempt && now().getTime() - until.getTime() > GIVE_UP_AFTER_MS;
    if (!isLasting(error) && !isStuck) throw error;
    await schedules.endRun(db, row, until, isLasting(error) ? error.message : OWN_FAULT);
    return "skipped";
  }

  async function runDue(member: MemberKey, attempt: Attempt): Promise<JobResult> {
    const row = await findCatchup(db, member);
    if (!schedules.isScheduled(row) || row.nextRunAt > now()) return { outcome: "not-due" };
    const correlationId = randomUUID();
    const log = services.log.child({ correlationId, guildId: member.guildId });
    const run = { row, member, until: await schedules.beginRun(db, row, now()), correlationId, log };
    const end = (outcome: Outcome, err?: unknown): JobResult => {
      runs.inc({ outcome });
      log.info({ outcome, err }, "a scheduled catch-up ended");
      return { outcome, error: outcome === "skipped" ? err : undefined };
    };

    try {
      const outcome = await send(run, attempt.lost);
      await schedules.endRun(db, row, run.until);
      return end(outcome);
    } catch (error) {
      return end(await settle(error, run, attempt), error);
    }
  }

  return startScheduler(services, options, {
    queue: schedules.catchupQueue,
    keyOf: ({ guildId, userId }) => `${guildId}-${userId}`,
    claimDue: (time, againAt) => schedules.claimDue(db, time, againAt),
    run: runDue,
  });
}

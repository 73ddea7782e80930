import { z } from "zod";
import { Failure } from "../../base/failure.ts";
import { defineQueue } from "../../cluster/index.ts";
import { snowflake } from "../../discord/index.ts";
import { readGuildSettings } from "../../hosting/index.ts";
import type { Catchup, Database } from "../../store/index.ts";
import { nextRun, parseSchedule, type Schedule } from "../digests/index.ts";
import type { MemberKey } from "../privacy/opt-outs.ts";
import { findCatchup } from "./progress.ts";

/** A guild's runs for one time of day start this far apart, and all within the longer time. */
const SPREAD = { stepMs: 15_000, withinMs: 30 * 60_000 };
/** Setting a schedule anew must not buy a second run. It is under a day, since runs start late and clocks change. */
const MIN_GAP_MS = 22 * 60 * 60_000;

const NO_SCHEDULE = { cron: null, timeZone: null, nextRunAt: null, wakeAt: null, runUntil: null };

export const catchupQueue = defineQueue({
  name: "catchup",
  payload: z.object({ guildId: snowflake, userId: snowflake }),
  retry: { attempts: 4, delayMs: 2000 },
  title: ({ guildId }) => `scheduled catch-up for ${guildId}`,
});

export type Scheduled = Catchup & Schedule & { nextRunAt: Date };

export const isScheduled = (row: Catchup | null): row is Scheduled => Boolean(row?.nextRunAt);

/** Replaces the member's schedule, if they have one. Throws a `Failure` to refuse. */
export async function setSchedule(
  db: Database,
  member: MemberKey,
  typed: { schedule: string; timeZone?: string },
  now: Date,
) {
  if (!(await readGuildSettings(db, member.guildId)).allowsCatchupSchedules) throw turnedOff();
  const schedule = parseDaily(typed.schedule, typed.timeZone);
  const lastRunAt = (await findCatchup(db, member))?.lastRunAt?.getTime() ?? 0;
  const times = await timesAfter(
    db,
    member,
    schedule,
    new Date(Math.max(now.getTime(), lastRunAt + MIN_GAP_MS)),
  );
  const data = { ...schedule, ...times, runUntil: null, problem: null, chosenAt: new Date() };
  await db.catchup.upsert({
    where: { guildId_userId: member },
    create: { ...member, ...data },
    update: data,
  });
  return { ...schedule, nextRunAt: times.nextRunAt };
}

/** Resolves to whether there was one. */
export async function endSchedule(db: Database, member: MemberKey, problem: string | null = null) {
  const where = { ...member, nextRunAt: { not: null } };
  return (await db.catchup.updateMany({ where, data: { ...NO_SCHEDULE, problem } })).count > 0;
}

export function claimDue(db: Database, now: Date, againAt: Date): Promise<MemberKey[]> {
  return db.catchup.updateManyAndReturn({
    where: { wakeAt: { lte: now } },
    data: { wakeAt: againAt },
    select: { guildId: true, userId: true },
  });
}

/** Resolves to the end of the run's period. A retry keeps it, unless a later run has since fallen due. */
export async function beginRun(db: Database, row: Scheduled, now: Date): Promise<Date> {
  if (row.runUntil && nextRun(row, row.runUntil) > now) return row.runUntil;
  await db.catchup.updateMany({ where: unchanged(row), data: { runUntil: now, lastRunAt: now } });
  return now;
}

/** False if the member has ended or changed the schedule, or another worker has finished the run. */
export async function isStillDue(db: Database, row: Scheduled): Promise<boolean> {
  return (await db.catchup.count({ where: unchanged(row) })) > 0;
}

export async function endRun(db: Database, row: Scheduled, until: Date, problem: string | null = null) {
  const times = await timesAfter(db, row, row, until);
  await db.catchup.updateMany({ where: unchanged(row), data: { ...times, runUntil: null, problem } });
}

const unchanged = ({ guildId, userId, nextRunAt }: Scheduled) => ({ guildId, userId, nextRunAt });

async function timesAfter(db: Database, { guildId, userId }: MemberKey, schedule: Schedule, time: Date) {
  const nextRunAt = nextRun(schedule, time);
  const ahead = await db.catchup.count({ where: { guildId, userId: { not: userId }, nextRunAt } });
  return { nextRunAt, wakeAt: new Date(nextRunAt.getTime() + ((ahead * SPREAD.stepMs) % SPREAD.withinMs)) };
}

function parseDaily(text: string, timeZone: string | undefined): Schedule {
  // Only a cron pattern can name several times of day.
  const [, minute = "0", hour = "0"] = /^\s*([\d*]\S*)\s+(\S+)(?:\s+\S+){3}\s*$/.exec(text) ?? [];
  if (!/^\d+$/.test(minute + hour)) throw badSchedule("A catch-up is sent at most once a day.");
  try {
    return parseSchedule(text, timeZone);
  } catch (error) {
    // Its advice is for digests, which may run more often.
    throw error instanceof Failure && error.code === "INVALID_SCHEDULE" ? badSchedule(error.message) : error;
  }
}

function badSchedule(message: string): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_SCHEDULE",
    message,
    suggestion: 'Write it like "daily 08:00", "weekdays 5pm" or "weekly friday 17:30", or "off" to end it.',
  });
}

function turnedOff(): Failure {
  return new Failure({
    kind: "policy",
    code: "CATCHUP_SCHEDULES_OFF",
    message: "An admin has turned off scheduled catch-ups in this server.",
    suggestion: "Run /catchup when you want one, or ask an admin about /prompt config catchup.",
  });
}

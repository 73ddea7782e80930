import { clip, percent } from "../../base/wording.ts";
import { escapeText, explainToMember, timeOf, timestamp } from "../../discord/index.ts";
import type { Catchup } from "../../store/index.ts";
import { describeNextRun, describeSchedule, type Schedule } from "../digests/index.ts";
import { BUDGET_SHARE, MAX_A_DAY, MAX_BY_MODEL } from "./limits.ts";
import { isScheduled } from "./schedules.ts";

const MAX_PROBLEM_LENGTH = 200;

export const SCHEDULE_ENDED = "Your scheduled catch-ups from this server are off.";
export const NO_SCHEDULE = "You have no catch-up schedule in this server, so there is nothing to turn off.";

export function describeSet(schedule: Schedule & { nextRunAt: Date }): string {
  return [
    `I'll send you a catch-up by DM: ${escapeText(describeSchedule(schedule))}. The first is due ${describeNextRun(schedule.nextRunAt)}.`,
    "Allow direct messages from this server, or the schedule stops. `/catchup schedule:off` ends it.",
    "-# It may come up to half an hour later, and not at all when nothing is new.",
    `-# You can have ${MAX_A_DAY} catch-ups a day. A model writes at most ${MAX_BY_MODEL} of them, from ${percent(BUDGET_SHARE.fraction)} of this server's budget.`,
  ].join("\n");
}

/** For `/privacy`. */
export function describeOwnData(row: Catchup | null): string {
  if (!row) return "nothing about you. `/catchup` stores when you last caught up, and your schedule.";
  const { caughtUpTo, problem } = row;
  return [
    caughtUpTo
      ? `you last caught up on ${timestamp(timeOf(String(caughtUpTo)))}.`
      : "you haven't had one yet.",
    isScheduled(row) ? `Your schedule is ${escapeText(describeSchedule(row))}.` : "You have no schedule.",
    ...(problem
      ? [`The last scheduled one wasn't sent: ${explainToMember(clip(problem, MAX_PROBLEM_LENGTH))}`]
      : []),
  ].join(" ");
}

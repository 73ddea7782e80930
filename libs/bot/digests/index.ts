export { checkAccess, type Route } from "./access.ts";
export { choiceName, describeNextRun, describeRoute, listEmbed } from "./describe.ts";
export { findDigest, forgetGuild, listDigests, MAX_DIGESTS, pauseDigest } from "./digests.ts";
export { checkRoute, type DigestManager, manageDigest } from "./manage.ts";
export { beginRun, claimDue, digestQueue, finishRun, markPosting, type Run, runOf, skipRun } from "./runs.ts";
export { nextRun, type Schedule } from "./run-times.ts";
export { describeSchedule, parseSchedule, titleOf } from "./schedule.ts";
export { clockOf, isLasting, type SchedulerOptions, startScheduler, type Attempt } from "./scheduler.ts";

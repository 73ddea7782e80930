export { wholeGuild } from "./channels.ts";
export { describeOwnData, describeSet, SCHEDULE_ENDED, NO_SCHEDULE } from "./describe.ts";
export { findCatchup, forgetGuild, forgetMember } from "./progress.ts";
export { catchupQueue, endSchedule, setSchedule } from "./schedules.ts";

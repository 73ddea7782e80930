export { Admission } from "./admission.ts";
export { type Intake, openIntake } from "./intake.ts";
export { guessPeriod, readPeriod } from "./period.ts";
export { promptContextOf } from "./prompt-context.ts";
export { MAX_MESSAGES, MEMBER_REQUESTS, summarizeRequests } from "./request.ts";
export type { Overflow, Range, Style, SummarizeRequest, Task } from "./request.ts";
export { type CoveredChannel, type Subject, subjectOf } from "./subject.ts";
export { type Tracker, trackRequests } from "./tracker.ts";
export { isPending, PROGRESS_MARK, timeToAnswer, TOO_LATE } from "./waiting.ts";
